# The camera holds still while the palette makes one whole turn, so the loop is exact.
# Only the first frame is iterated.
version: 1
video:
  fps: 25
  loop: wrap
colouring:
  palette: neon
keyframes:
  - time: 0
    centre: [0.232489818520831635628444336371895324452728, 0.534386416918979997336312068298218185824683]
    zoom: 3e26
  - time: 4
    offset: -1
