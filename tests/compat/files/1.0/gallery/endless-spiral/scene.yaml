# An endless zoom, around a Misiurewicz point of preperiod 24 and period 1.
# Found with: mandelreel new --loop
# The last keyframe is 46 of its repeats deeper than the first, and looks the same.
# Change the palette, the size or the time freely. Keep the rest, or the loop will jump.
version: 1
video:
  fps: 25
  loop: wrap
colouring:
  palette: dusk
  cycle: 46
keyframes:
  - time: 0
    centre: [-0.7756837680090537974695, 0.1364673682946901247333]
    zoom: 6e11
  - time: 4.6
    zoom: 3.44368502691e12
    rotation: 17.88595174
    offset: 0
