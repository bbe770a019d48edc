# One step of the Burning Ship and two of the Mandelbrot set, in turn.
version: 1
video:
  size: 720p
  duration: 73
  flip: true         # the imaginary axis points down
fractal:
  formula: [burning-ship, {name: mandelbrot, repeat: 2}]
colouring:
  palette: dusk
keyframes:
  - time: 0
    centre: [-0.65, -0.1]
    zoom: 1
    stretch: auto    # undoes the set's own skew
  - time: 2.676
    centre: [-1.7263860766086116255323844742425844295334, -0.0410132029125511157576819121752957141252]
    zoom: 16
  - time: 65.648
    zoom: 3.46e29
    rotation: 1.1
  - time: 71
    zoom: 5.54e30
