video: {size: 96x54, fps: 30, overlay: zoom, fade: [0.5, 0.5]}
keyframes:
  - {time: 0, centre: [-0.743643887037158704752191506114774, 0.131825904205311970493132056385139], zoom: 1e8, ease: linear}
  - {time: 4, zoom: 1e10, rotation: 20, offset: 0.2}
