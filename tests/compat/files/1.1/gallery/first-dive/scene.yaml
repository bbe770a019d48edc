# Through a valley of spirals to a small copy of the set, past 1e32.
# Found with: mandelreel new --dive 1e33 --seed 10
version: 1
video:
  size: 960x540
  duration: 50
keyframes:
  - time: 0
    centre: [-0.5, 0]
    zoom: 1
  - time: 2.5
    centre: [0.232489818520831635628444336371895324452728, 0.534386416918979997336312068298218185824683]
    zoom: 16
  - time: 44.5
    zoom: 4.88e31
  - time: 48
    zoom: 7.81e32
