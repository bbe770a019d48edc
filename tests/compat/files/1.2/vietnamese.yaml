{video: {size: 16x10, captions: [{file: vietnamese.srt, encoding: windows-1258}]}, keyframes: [{zoom: 1}, {time: 4, zoom: 2}]}
