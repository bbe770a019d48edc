#!/usr/bin/env bash
# Makes the folder `1.1` here, from a build of release 1.1 (commit 52d0b92) and its gallery:
#   make-1.1.sh PROGRAM SCENES
# What is in it stands for users' files, so it is never made again with a later program.
set -euo pipefail
program=$(realpath "$1")
scenes=$(realpath "$2")
cd "$(dirname "$0")"
mkdir 1.1
cd 1.1

cat >dive.yaml <<'SCENE'
video: {size: 32x18, fps: 30}
colouring: {look: silk}
keyframes:
  - {time: 0, centre: [0, 1], zoom: 1e8, ease: linear}
  - {time: 4, zoom: 1e12, rotation: 20}
SCENE
"$program" render dive.yaml --part 1/2 -o part-1.mkv
nice -n 19 "$program" render dive.yaml --threads 1 -o unfinished.mkv &
until compgen -G 'unfinished.mkv.mandelreel-work/*.piece' >/dev/null; do :; done
kill -KILL $!
wait $! || true
find . -name '*.pending' -delete

# The fingerprints of videos that use the keys which that release added.
for name in buddhabrot burning-ship first-dive hybrid sphere titled; do
  mkdir -p gallery/$name
  cp "$scenes/$name.yaml" gallery/$name/scene.yaml
  "$program" render "$scenes/$name.yaml" --size 32x18 --frames 0:1 -o first.mp4
  grep -ao '"scene":"[0-9a-f]*"' first.mp4 | cut -d'"' -f4 >gallery/$name/fingerprint
  rm first.mp4
done
