import os
import wave

import numpy as np
import pytest
from PIL import Image, ImageSequence

import mandelreel
from mandelreel import SceneError


def frames_of(path):
    return np.array([np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(Image.open(path))])


def test_every_kind_of_array_gives_the_same_lossless_pictures():
    pictures = np.random.default_rng(1).integers(0, 256, (3, 15, 21, 3), np.uint8)
    with_alpha = np.concatenate([pictures / 255, np.ones((3, 15, 21, 1))], axis=3)
    backwards = pictures[..., ::-1].copy()[..., ::-1]
    for given, error in [(pictures, 0), (backwards, 0), (pictures.astype(np.uint16) * 257, 1), (with_alpha, 1)]:
        mandelreel.encode(iter(given), "a.webp", fps=10, crf=0)
        assert np.abs(frames_of("a.webp").astype(int) - pictures).max() <= error
    assert os.listdir() == ["a.webp"]


def test_a_video_gets_an_even_size_and_its_sound():
    with wave.open("song.wav", "wb") as song:
        song.setparams((1, 2, 8000, 0, "NONE", ""))
        song.writeframes(bytes(16000))
    with pytest.warns(mandelreel.SceneWarning, match="33x21 becomes 34x22"):
        mandelreel.encode([np.full((21, 33), n / 9) for n in range(10)], "a.mp4", fps=29.97, audio="song.wav")
    with open("a.mp4", "rb") as video:
        written = video.read()
    assert b"avc1" in written and b"mp4a" in written


@pytest.mark.parametrize("pictures, output, said", [
    ([], "a.mp4", "no pictures"),
    ([np.zeros((4, 4, 3)), np.zeros((6, 4, 3))], "a.mp4", "picture 1 is 4x6, and the first was 4x4"),
    ([np.zeros((4, 4, 2))], "a.mp4", "picture 0 has the shape"),
    ([np.zeros((4, 4), int)], "a.mp4", "holds int64"),
    ([np.zeros((4, 4))], "a.avi", "end it in .mp4"),
])
def test_mistakes_are_named_and_leave_nothing(pictures, output, said):
    with pytest.raises(SceneError, match=said):
        mandelreel.encode(pictures, output)
    assert os.listdir() == []
