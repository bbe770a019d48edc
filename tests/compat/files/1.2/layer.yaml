{video: {size: 16x10}, colouring: {layers: [{image: logo.png, opacity: 0.5}]}, keyframes: [{zoom: 1}, {time: 4, zoom: 2}]}
