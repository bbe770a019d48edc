# The first picture of most tutorials: real -2 to 1, imaginary -1.5 to 1.5.
video: {size: 600x600, antialias: false}
fractal: {iterations: 256}
colouring: {palette: [white], interior: black, method: count, cycle: limit, outline: 0, relief: 0}
keyframes:
  - centre: [-0.5, 0]
    zoom: 1.3333333333333333  # 4 / 3
