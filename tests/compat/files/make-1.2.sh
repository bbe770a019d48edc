#!/usr/bin/env bash
# Makes the folder `1.2` here, from a build of release 1.2 (commit 2cf627b):
#   make-1.2.sh PROGRAM
# What is in it stands for users' files, so it is never made again with a later program.
set -euo pipefail
program=$(realpath "$1")
cd "$(dirname "$0")"
mkdir 1.2
cd 1.2

# Each scene uses something that a later release reads or encodes otherwise.
cp ../../../io/images/interlaced.png logo.png
printf '1\n00:00:00,000 --> 00:00:04,000\n{\\an8}\x89\x51' >shift-jis.srt
printf '1\n00:00:00,000 --> 00:00:04,000\nXin chao' >vietnamese.srt
dive='keyframes: [{zoom: 1}, {time: 4, zoom: 2}]'
echo "{video: {size: 16x10}, colouring: {layers: [{image: logo.png, opacity: 0.5}]}, $dive}" >layer.yaml
echo "{video: {size: 16x10}, annotations: [{image: logo.png, size: 4}], shots: [{$dive}]}" >logo.yaml
echo "{video: {size: 16x10, captions: {file: shift-jis.srt, encoding: shift_jis}}, $dive}" >shift-jis.yaml
echo "{video: {size: 16x10, captions: [{file: vietnamese.srt, encoding: windows-1258}]}, $dive}" >vietnamese.yaml
echo "{video: {size: 16x10}, $dive}" >prores.yaml

# Kills a render, slowed by the lowest priority on one thread, once it has saved a piece.
begin() {
  nice -n 19 "$program" render "${1%.*}.yaml" --threads 1 -o "$@" &
  until compgen -G "$1.mandelreel-work/*.piece" >/dev/null; do :; done
  kill -KILL $!
  wait $! || true
}
for name in layer logo shift-jis vietnamese; do
  begin $name.mp4
  "$program" render $name.yaml --frames 0:5 -o $name-start.mp4
done
begin prores.mov --encoder-option profile=4444
"$program" render prores.yaml --encoder-option profile=4444 --frames 0:5 -o prores-start.mov
find . -name '*.pending' -delete
