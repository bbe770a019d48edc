#!/usr/bin/env bash
# Makes the folder `1.0` here, from a build of release 1.0 (commit e4d204e) and its gallery:
#   make-1.0.sh PROGRAM SCENES
# What is in it stands for users' files, so it is never made again with a later program.
set -euo pipefail
program=$(realpath "$1")
scenes=$(realpath "$2")
cd "$(dirname "$0")"
mkdir 1.0
cd 1.0

cat >dive.yaml <<'SCENE'
video: {size: 96x54, fps: 30, overlay: zoom, fade: [0.5, 0.5]}
keyframes:
  - {time: 0, centre: [-0.743643887037158704752191506114774, 0.131825904205311970493132056385139], zoom: 1e8, ease: linear}
  - {time: 4, zoom: 1e10, rotation: 20, offset: 0.2}
SCENE
"$program" render dive.yaml --crf 12 -o whole.mp4
for part in 1 2; do "$program" render dive.yaml --crf 12 --part $part/2 -o part-$part.mp4; done
for codec in h265 av1; do
  "$program" render dive.yaml --size 64x64 --set video.duration=0.4 --codec $codec --frames 0:6 -o $codec-start.mp4
done

# Kills a render, slowed by the lowest priority on one thread, once a file like $1 exists.
kill_at() {
  nice -n 19 "$program" render dive.yaml --threads 1 "${@:2}" &
  until compgen -G "$1" >/dev/null; do :; done
  kill -KILL $!
  wait $! || true
}
kill_at 'unfinished.mp4.mandelreel-work/0000006*.piece' --crf 12 -o unfinished.mp4
kill_at 'unfinished-part.mp4.mandelreel-work/*.piece' --crf 12 --part 2/2 -o unfinished-part.mp4
kill_at 'sequence/008.png' -o sequence/%03d.png
kill_at 'unfinished.webp.mandelreel-work/*.piece' --fps 120 --size 16x10 -o unfinished.webp
find . -name '*.pending' -delete

# A cache of plain samples and an orbit, and one with each other channel. The view lies within one tile.
for method in smooth stripes count; do
  cat >cached-$method.yaml <<SCENE
video: {size: 16x10, fps: 1}
fractal: {iterations: 4000}
colouring: {cycle: 50, method: $method}
keyframes:
  - {time: 0, centre: [0.00000000006, 1.00000000006], zoom: 7e10, ease: hold}
  - {time: 1, centre: [0, 1], zoom: 8e10}
SCENE
  "$program" render cached-$method.yaml --cache cache -o cached-$method/%d.png
done

# Three frames of each gallery scene, and the fingerprint of its video.
mkdir gallery
for scene in "$scenes"/*.yaml "$scenes"/classic/*.yaml; do
  name=gallery/$(basename "$scene" .yaml)
  mkdir "$name"
  cp "$scene" "$name/scene.yaml"
  frames=$("$program" info "$scene" --json | sed -n 's/.*"frames": \([0-9]*\).*/\1/p')
  if ((frames == 0)); then
    "$program" frame "$scene" --size 96x54 -o "$name/still.png"
    continue
  fi
  for frame in $((frames / 100)) $((frames * 2 / 5)) $((frames * 4 / 5)); do
    "$program" render "$scene" --size 96x54 --frames $frame:$((frame + 1)) -o "$name/%d.png"
  done
  "$program" render "$scene" --size 96x54 --frames 0:1 -o first.mp4
  grep -ao '"scene":"[0-9a-f]*"' first.mp4 | cut -d'"' -f4 >"$name/fingerprint"
  rm first.mp4
done
