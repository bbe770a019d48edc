#!/usr/bin/env python3
"""Synthesises the gallery's song, scenes/pulse.opus, as a WAV file: pulse_song.py OUTPUT.wav"""
import math
import random
import struct
import sys
import wave

RATE = 24000
BEAT = 0.5
BARS = 16
# A minor, F, C and G, in semitones from A at 220 Hz.
CHORDS = ((0, 3, 7), (-4, 0, 3), (3, 7, 10), (-2, 2, 5))


def tone(semitones: float, time: float) -> float:
    return math.sin(math.tau * 220 * 2 ** (semitones / 12) * time)


def sample(time: float, noise: float) -> float:
    bar = int(time / BEAT / 4)
    chord = CHORDS[bar % 4]
    in_bar, in_beat, in_step = time % (4 * BEAT), time % BEAT, time % (BEAT / 4)
    pad = sum(tone(note, time) for note in chord) * min(1, 8 * in_bar, 8 * (4 * BEAT - in_bar))
    kick = math.sin(math.tau * (50 * in_beat + 3 * (1 - math.exp(-30 * in_beat)))) * math.exp(-12 * in_beat)
    sound = 0.06 * pad + 0.4 * kick
    if bar >= BARS // 2 - 1:
        pluck = tone(chord[int(time / BEAT * 4) % 3] + 24, in_step) * math.exp(-35 * in_step)
        bass = tone(chord[0] - 24, in_beat) * math.sin(math.pi * in_beat / BEAT)
        sound += 0.1 * pluck + 0.25 * bass + 0.08 * noise * math.exp(-60 * ((time + BEAT / 2) % BEAT))
    return sound * min(1, (BARS * 4 * BEAT - time) / 2)


def main() -> None:
    chance = random.Random(1)
    levels = (round(32767 * sample(i / RATE, chance.uniform(-1, 1))) for i in range(round(BARS * 4 * BEAT * RATE)))
    with wave.open(sys.argv[1], "wb") as song:
        song.setnchannels(1)
        song.setsampwidth(2)
        song.setframerate(RATE)
        song.writeframes(b"".join(struct.pack("<h", level) for level in levels))


if __name__ == "__main__":
    main()
