# A dive to 1e30 in the nova, which is Newton's method with c added.
version: 1
video:
  size: 720p
  duration: 72
fractal:
  formula: nova
colouring:
  palette: dusk      # 'mandelreel palettes' lists the others
keyframes:
  - time: 0
    centre: [-0.35, 0]
    zoom: 2
  - time: 2.7012
    centre: [-0.849827335054481015231797759970394751425, -0.000007747489540496101788775854972805871]
    zoom: 16
  - time: 64.5976
    zoom: 6.25e28
  - time: 70
    zoom: 1e30
