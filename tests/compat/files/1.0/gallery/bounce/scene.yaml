# In to a small copy of the set and out again, for ever.
version: 1
video:
  fps: 25
  loop: bounce
colouring:
  palette: spectrum
keyframes:
  - time: 0
    centre: [-0.76411893805150875756871970517629, -0.091397634301147275541616916568497]
    zoom: 4e22
    ease: in-out
  - time: 3
    zoom: 1.43e24
    rotation: 45
