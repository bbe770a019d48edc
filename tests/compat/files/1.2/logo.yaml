{video: {size: 16x10}, annotations: [{image: logo.png, size: 4}], shots: [{keyframes: [{zoom: 1}, {time: 4, zoom: 2}]}]}
