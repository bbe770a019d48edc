# The set of z^p + c, as p goes from 2 to 4 and back.
version: 1
video: {size: 720p, loop: bounce}
fractal:
  formula: z^p + c
  parameters: {p: 2}
  iterations: 300
colouring: {palette: orchid}
keyframes:
  - {time: 0, centre: [-0.3, 0], zoom: 1.3, ease: in-out}
  - {time: 5, centre: [0, 0], parameters: {p: 4}}
