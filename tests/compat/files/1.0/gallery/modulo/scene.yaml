# With i = count - 1, the colour is (i mod 4 x 64, i mod 8 x 32, i mod 16 x 16).
video: {size: 1000x1000, antialias: false}
fractal: {iterations: 99}
colouring:
  palette: [[0, 0, 0], [64, 32, 16], [128, 64, 32], [192, 96, 48],
            [0, 128, 64], [64, 160, 80], [128, 192, 96], [192, 224, 112],
            [0, 0, 128], [64, 32, 144], [128, 64, 160], [192, 96, 176],
            [0, 128, 192], [64, 160, 208], [128, 192, 224], [192, 224, 240]]
  blend: step
  method: count
  cycle: 16
  offset: -0.0625  # one colour back, since the first count is 1
  outline: 0
  relief: 0
keyframes:
  - centre: [-0.75, 0]
    zoom: 1.6  # 400 pixels a unit
