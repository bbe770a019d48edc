# Past a small copy to an embedded Julia set, which four morphs stack into a tree.
# A route like it: mandelreel new --route elephants,minibrot,seahorses,julia,tree:4,minibrot
version: 1
video:
  size: 720p
  duration: 121.5
fractal:
  iterations: auto
colouring:
  palette: forest    # 'mandelreel palettes' lists the others
keyframes:
  - {time: 0, centre: [-0.5, 0], zoom: 1, ease: in}

  # On to a small copy of the set.
  - time: 3
    zoom: 8.65
    centre: [0.33218634319918023, 0.04759538274625194]
  - {time: 12.5, zoom: 7.44e6, rotation: 28.5, offset: -0.25, ease: out}
  - {time: 15.5, zoom: 6.43e7, ease: in, landmark: minibrot}

  # On to an embedded Julia set.
  - time: 18.5
    zoom: 5.36e8
    centre: [0.332186335383082378964607, 0.047595393881852020690382]
  - {time: 27.5, zoom: 1.79e14, rotation: 100.3, palette: ice, offset: 0.25, ease: out}
  - {time: 30.5, zoom: 1.49e15, ease: in, landmark: julia}

  # On to the last figure, doubled.
  - time: 33.5
    zoom: 1.01e16
    centre: [0.33218633538308303231297733927, 0.04759539388184994004651941475]
  - {time: 39.5, zoom: 2.18e19, rotation: 176.4, offset: 0.05, ease: out}
  - {time: 42.5, zoom: 1.48e20, ease: in, landmark: morph}

  # On to the last figure, doubled.
  - time: 45.5
    zoom: 1.13e21
    centre: [0.33218633538308303230481589898987087, 0.04759539388184994004095035968418135]
  - {time: 53.5, zoom: 5.63e25, rotation: 263.7, palette: ember, offset: -0.30, ease: out}
  - {time: 56.5, zoom: 4.28e26, ease: in, landmark: morph}

  # On to the last figure, doubled.
  - time: 59.5
    zoom: 4.49e27
    centre:
      re: 0.3321863353830830323048158974528108686745151268
      im: 0.0475953938818499400409503562078463982813665184
  - {time: 72, zoom: 1.44e36, rotation: 246.2, offset: -0.55, ease: out}
  - {time: 75, zoom: 1.51e37, ease: in, landmark: morph}

  # On to the last figure, doubled.
  - time: 78
    zoom: 2.69e38
    centre:
      re: 0.33218633538308303230481589745281086861978719364214561046022232
      im: 0.04759539388184994004095035620784639822162936456421482600071913
  - {time: 94, zoom: 5.96e51, rotation: 277.1, palette: orchid, offset: -0.50, ease: out}
  - {time: 97, zoom: 1.06e53, ease: in, landmark: morph}

  # On to a small copy of the set.
  - time: 100
    zoom: 1.92e54
    centre:
      re: 0.3321863353830830323048158974528108686197871936421456104602223155128095131631
      im: 0.04759539388184994004095035620784639822162936456421482600071913065217793207647
  - {time: 115.5, zoom: 1.91e67, rotation: 238.1, offset: 0.00, ease: out}
  - {time: 118.5, zoom: 3.45e68, landmark: minibrot}
