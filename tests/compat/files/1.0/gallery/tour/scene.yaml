# Four valleys, with pans, turns and a new palette for each.
# Between distant keyframes the camera zooms out, crosses and zooms in again by itself.
version: 1
video:
  size: 720p
  duration: 72
keyframes:
  - {time: 0, centre: [-0.5, 0], zoom: 1.3, palette: dusk}
  # Elephants.
  - {time: 7, centre: [0.2865, 0.0125], zoom: 500}
  - {time: 13, centre: [0.2929, 0.0155], zoom: 900, rotation: -25}
  # Out far enough to see the way across.
  - {time: 20, centre: [0.1, 0.3], zoom: 2.5, rotation: 0, palette: aurora}
  # Spirals under the top bulb.
  - {time: 27, centre: [-0.0889, 0.6545], zoom: 900}
  - {time: 32, zoom: 4000, rotation: -120}
  # Seahorses.
  - {time: 44, centre: [-0.7453, 0.1127], zoom: 700, rotation: 0, palette: ember}
  - {time: 49, centre: [-0.7474, 0.1085], rotation: 40}
  # A copy on the needle, and its own seahorses.
  - {time: 55, centre: [-1.1, 0.1], zoom: 2.5, rotation: 0, palette: ice}
  - {time: 61, centre: [-1.7635, 0], zoom: 70}
  - {time: 70, centre: [-1.768812, 0.001893], zoom: 60000}
