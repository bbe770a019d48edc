# Count over limit through the colours of heated iron: real -2 to 0.5, imaginary -1.5 to 1.5.
video: {size: 1000x1200, antialias: false}
fractal: {iterations: 30}
colouring:
  palette: [black, red, yellow, white]
  blend: rgb
  repeat: false
  method: count
  cycle: limit
  outline: 0
  relief: 0
keyframes:
  - centre: [-0.75, 0]
    zoom: 1.6  # a portrait picture is 4 / zoom wide
