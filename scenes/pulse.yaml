# A dive that follows a song, as `new --audio` writes it. pulse_song.py synthesises the song.
version: 1
video:
  size: 720p
  duration: 32
  audio: "pulse.opus"
colouring:
  palette: dusk      # 'mandelreel palettes' lists the others
music:               # follow loudness, bass, mid, treble or beat
  - {follow: bass, drive: speed, by: 1.5}
  - {follow: beat, drive: brightness, by: 0.35}
  - {follow: treble, drive: flow, by: 0.12}
keyframes:
  - time: 0
    centre: [-0.5, 0]
    zoom: 1
  - time: 3.9895
    centre: [-0.07863850955017672, 0.64997727376642898]
    zoom: 16
  - {time: 13.80, zoom: 6464}
  - {time: 14.80, zoom: 13670, palette: ember}   # the song changes
  - time: 23.5209
    zoom: 1.26e7
  - time: 31.5
    zoom: 2.01e8
