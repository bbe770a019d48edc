# Where escaping orbits go, from the whole figure in to one of its shoulders.
version: 1
video:
  size: 720p
  quality: high
fractal:
  formula: buddhabrot
  iterations: 2000
colouring:
  palette: ember
  glow: 0.2
keyframes:
  - {time: 0, centre: [-0.4, 0], zoom: 1.3, rotation: -90}
  - {time: 8, centre: [-0.16, 0.66], zoom: 9}
