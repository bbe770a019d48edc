# The Burning Ship, down to a small ship past 1e50.
version: 1
video:
  size: 720p
  duration: 126
  flip: true         # the imaginary axis points down
fractal:
  formula: burning-ship
colouring:
  palette: ember
keyframes:
  - time: 0
    centre: [-0.4, -0.65]
    zoom: 1
    stretch: auto    # undoes the set's own skew
  - time: 2.67
    centre:
      re: 0.9075274100933364313631643917475528245588488046812410575455389504
      im: -1.6497919606237129424578180348718172539393354920802290685211878799
    zoom: 16
  - time: 118.6601
    zoom: 3.27e53
    rotation: -2.1
  - time: 124
    zoom: 5.23e54
