# The Buddhabrot with a limit for each of red, green and blue. Draw it with `mandelreel frame`.
version: 1
video:
  size: 2400x3000
  quality: high
fractal:
  formula: buddhabrot
  iterations: [5000, 500, 50]
keyframes:
  - {centre: [-0.45, 0], zoom: 1.7, rotation: -90}
