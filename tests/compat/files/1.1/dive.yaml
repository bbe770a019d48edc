video: {size: 32x18, fps: 30}
colouring: {look: silk}
keyframes:
  - {time: 0, centre: [0, 1], zoom: 1e8, ease: linear}
  - {time: 4, zoom: 1e12, rotation: 20}
