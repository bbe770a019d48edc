{video: {size: 16x10, captions: {file: shift-jis.srt, encoding: shift_jis}}, keyframes: [{zoom: 1}, {time: 4, zoom: 2}]}
