video: {size: 64x36, fps: 30000/1001, fade: [1, 2s], audio: {file: a.wav, start: 1:10}, loop: wrap}
fractal: {formula: julia, power: 3, iterations: 1_000}
colouring:
  palette: &p [{at: 0, colour: "#fa0"}, {at: 0.5, colour: [1, 2, 3]}]
keyframes:
  - &k {centre: -0.75 + 0.1i, zoom: 2^10, constant: {re: 0, im: 1}, ease: in-out}
  - <<: *k
    speed: 2
    centre: [0, 1]
    zoom: 3x10^40
    palette: [{width: 8, colour: rgb(1,2,3)}, navy]
