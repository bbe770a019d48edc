# A minute's lesson in four shots: how the set appears, what an orbit is, its Julia sets, and a dive.
version: 1
video:
  size: 720p
  fade: [0.5, 1.5]
  captions:
    - {text: "Pick a point c. Start at 0, and repeat: z → z² + c", from: 0.5, to: 5, at: top}
    - {text: "Black points have not escaped yet, after 1, 2, 3 … steps", from: 5.2, to: 10, at: top}
    - {text: "Those that never escape are the Mandelbrot set", from: 10.2, to: 14, at: top}
    - {text: "In the main body, the orbit settles on one point", from: 15, to: 19.5, at: top}
    - {text: "In this bulb, it settles on a cycle of 2", from: 20.3, to: 23.5, at: top}
    - {text: "In this one, on a cycle of 3", from: 24.3, to: 27, at: top}
    - {text: "Outside, it escapes", from: 27.2, to: 30.5, at: top, colour: gold}
    - {text: "Each c has its own Julia set", from: 31.5, to: 36, at: bottom}
    - {text: "It is in one piece just when c is in the set", from: 36.2, to: 43, at: bottom}
    - {text: "Along the edge, the detail never ends", from: 44.5, to: 49, at: top}
colouring: {palette: ocean, relief: 0}
shots:
  - duration: 15
    colouring: {method: count, cycle: 14, offset: 0.08, outline: 0}
    annotations: [{axes: true}]
    keyframes:
      - {centre: [-0.3, 0.2], zoom: 0.8, iterations: 1, ease: linear}
      - {time: 4, iterations: 1, ease: linear}
      - {time: 10, zoom: 1.45, centre: [-0.6, 0.12], iterations: 12}
      - {time: 13, iterations: 500}

  - dissolve: 1
    duration: 17
    annotations:
      - {orbit: pointer, steps: 60, colour: gold, from: 0.5}
      - {label: c, point: pointer, colour: gold, from: 0.5}
    keyframes:
      - {centre: [-0.6, 0.12], zoom: 1.45, pointer: [0.1, 0.2], ease: in-out}
      - {time: 5, pointer: [-0.4, 0.45], ease: in-out}
      - {time: 7.5, pointer: [-0.95, 0.17], ease: in-out}
      - {time: 9, ease: in-out}
      - {time: 11, pointer: [-0.1, 0.7], ease: in-out}
      - {time: 13, ease: in-out}
      - {time: 15.5, pointer: [0.16, 0.68]}

  - dissolve: 0.5
    duration: 13
    annotations:
      - {dot: pointer, colour: gold}
      - {inset: julia, at: top-right, size: 1.35, colour: gold, from: 0.6}
    keyframes:
      - {centre: [-0.6, 0.12], zoom: 1.45, pointer: [0.16, 0.68], ease: in-out}
      - {time: 3, centre: [0, -0.1], zoom: 1.45, pointer: [-0.12, 0.75], ease: in-out}
      - {time: 6.5, pointer: [-1, 0.1], ease: in-out}
      - {time: 9.5, pointer: [-0.9, 0.36], ease: in-out}
      - {time: 12.5, pointer: [-0.7436, 0.1318]}

  - duration: 16.5
    colouring: {palette: dusk, relief: 0.4}
    annotations:
      - {inset: map, at: bottom-right, size: 0.8, from: 1.5}
      - {label: Seahorse valley, point: [-0.75, 0.1], to: 3.5}
    keyframes:
      - {centre: [0, -0.1], zoom: 1.45}
      - {time: 3, centre: [-0.743643887037158704752, 0.131825904205311970493], zoom: 14}
      - {time: 16.5, zoom: 1e5}
