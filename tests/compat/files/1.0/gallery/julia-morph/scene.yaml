# A Julia set whose constant moves along the edge of the Mandelbrot set, and then a dive into it.
version: 1
video:
  size: 720p
fractal:
  formula: julia
colouring:
  palette: orchid
keyframes:
  - time: 0
    centre: [0, 0]
    zoom: 1.8
    constant: [-0.835, 0.2321]
  - time: 5
    constant: [-0.8, 0.17]
  - time: 10
    constant: [-0.7455, 0.15]
  - time: 14
    constant: [-0.7, 0.31]
  - time: 17
    centre: [-0.4872435755, 0.1570027943]
    zoom: 8
  - time: 26
    zoom: 2000
