# The set of z^3 + c, down to a small copy of itself.
version: 1
video:
  size: 720p
  duration: 30
fractal:
  power: 3
colouring:
  palette: copper
keyframes:
  - time: 0
    centre: [0, 0]
    zoom: 1.2
  - time: 3
    centre: [0.5548424907783581837, 0.451947478172078558]
    zoom: 10
  - time: 28
    zoom: 2.97e10
