# Count over limit as a 16-bit greyscale PNG, from -2 to 2 both ways.
video: {size: 1600x1600, antialias: false, bits: 16, grey: true}
fractal: {iterations: 64}
colouring: {palette: [black, white], blend: rgb, repeat: false, method: count, cycle: limit, outline: 0, relief: 0}
keyframes:
  - centre: [0, 0]
    zoom: 1
