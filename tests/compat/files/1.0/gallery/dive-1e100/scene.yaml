# Down the elephant valley to a small copy of the set, past 1e100.
# Found with: mandelreel new --dive 1e102 --seed 11
version: 1
video:
  size: 720p
  overlay: zoom
  duration: 170
colouring:
  palette: aurora
keyframes:
  - time: 0
    centre: [-0.5, 0]
    zoom: 1
  - time: 1.9827
    centre:
      re: 0.2873056010703714289861355127946770050532739218799266877382665921404016077804125751775052403793825917340651188
      im: 0.01132922143445357749605380181196242015523792063746022318640962772677889859374069727420854527691412705820649049
    zoom: 16
  - time: 164.0346
    zoom: 4.17e99
  - time: 168
    zoom: 6.68e100
