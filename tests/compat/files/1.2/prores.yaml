{video: {size: 16x10}, keyframes: [{zoom: 1}, {time: 4, zoom: 2}]}
