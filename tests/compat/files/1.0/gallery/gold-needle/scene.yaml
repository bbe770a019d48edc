# Stripes in gold, down the cusp of the largest copy on the needle.
# Found with: mandelreel new --dive 1e20 --seed 3 --near=-1.7687,0.0017
version: 1
video:
  size: 720p
  duration: 50
colouring:
  palette: gold
  method: stripes
keyframes:
  - time: 0
    centre: [-0.5, 0]
    zoom: 1
  - time: 3
    centre: [-1.76881176678953199890282028253, 0.00189347822478573610978826877]
    zoom: 16
  - time: 43
    zoom: 9.75e18
  - time: 48
    zoom: 1.56e20
