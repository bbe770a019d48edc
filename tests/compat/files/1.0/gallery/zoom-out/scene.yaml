# Starts on what looks like the whole set, and backs away until it really is.
# Found with: mandelreel new --dive 1e24 --seed 1
version: 1
video:
  size: 720p
  duration: 48
  fade: [1, 1]
colouring:
  palette: ocean
keyframes:
  - time: 1
    centre: [-0.76411893805150875756871970517629, -0.091397634301147275541616916568497]
    zoom: 1.43e24
  - time: 43
    zoom: 16
  - time: 46
    centre: [-0.5, 0]
    zoom: 1.3
