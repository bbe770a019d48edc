# The camera leans from straight down into a flight over cliffs, and looks up to the horizon at the end.
version: 1
video: {size: 720p, duration: 40}
colouring: {terrain: cliffs, gloss: 0.3}
keyframes:
  - {time: 0, zoom: 1}
  - time: 6
    centre: [0.232489818520831635628444336371895324452728, 0.534386416918979997336312068298218185824683]
    zoom: 30
    tilt: 58
    height: 1
    shadows: 0.7
    fog: 0.5
  - {time: 32, zoom: 1e10, rotation: 120}
  - {time: 39, zoom: 1e11, tilt: 76}
