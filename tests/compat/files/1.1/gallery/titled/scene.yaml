# A look, a title, and a label that says how large the first picture would be by now.
version: 1
video:
  size: 720p
  fade: [0.5, 1.5]
  overlay: scale
  captions:
    - {text: Seahorse Valley, from: 0.5, to: 4, at: centre, size: 2.5}
colouring:
  look: silk
keyframes:
  - time: 0
  - time: 4
    centre: [-0.743643887037158704752, 0.131825904205311970493]
    zoom: 8
  - {time: 26, zoom: 1e10}
