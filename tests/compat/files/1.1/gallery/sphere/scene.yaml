# A 360° dive in HDR, for a headset or a video site. The glow is brighter than white.
version: 1
video:
  size: 1920x960
  projection: 360
  hdr: pq
colouring:
  palette: aurora
  gloss: 0.5
  glow: 0.3
keyframes:
  - {centre: [0.2324898185208316, 0.5343864169189800], zoom: 300}
  - {time: 15, zoom: 1e8}
