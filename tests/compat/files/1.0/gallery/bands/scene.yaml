# The count runs once through bands of growing width, from 0 to the limit.
video: {size: 600x600, antialias: false}
fractal: {iterations: 256}
colouring:
  palette:
    - {width: 8, colour: black}
    - {width: 8, colour: darkblue}
    - {width: 32, colour: green}
    - {width: 128, colour: cyan}
    - {colour: white}
  blend: rgb
  repeat: false
  method: count
  cycle: limit
  outline: 0
  relief: 0
keyframes:
  - centre: [-0.5, 0]
    zoom: 1.3333333333333333  # 4 / 3
