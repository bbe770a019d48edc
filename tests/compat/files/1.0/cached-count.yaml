video: {size: 16x10, fps: 1}
fractal: {iterations: 4000}
colouring: {cycle: 50, method: count}
keyframes:
  - {time: 0, centre: [0.00000000006, 1.00000000006], zoom: 7e10, ease: hold}
  - {time: 1, centre: [0, 1], zoom: 8e10}
