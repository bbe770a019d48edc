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


def test_a_pil_picture_keeps_its_colours_in_any_mode():
    picture = Image.fromarray(np.random.default_rng(1).integers(0, 256, (15, 21, 3), np.uint8))
    for mode in ("P", "CMYK", "YCbCr", "HSV", "LA", "L", "1", "RGBA"):
        given = picture.convert(mode)
        mandelreel.encode([given], "a.webp", crf=0)
        assert np.abs(frames_of("a.webp")[0].astype(int) - given.convert("RGB")).max() <= 1, mode
    mandelreel.encode([Image.new("I", (8, 8), 30000)], "a.webp", crf=0)
    assert np.abs(frames_of("a.webp").astype(int) - 117).max() <= 1


@pytest.mark.parametrize("picture, said", [
    (np.full((8, 8), 230.0), "floats from 230 to 230.*divide it by 255"),
    (np.linspace(-1, 1, 64).reshape(8, 8), "floats from -1 to 1"),
    (np.full((8, 8), 200, np.uint16), "stay within 255"),
])
def test_values_on_another_scale_are_warned_of_once(picture, said):
    with pytest.warns(mandelreel.SceneWarning, match=said) as heard:
        mandelreel.encode([picture] * 3, "a.gif")
    assert [each.filename for each in heard] == [__file__]


@pytest.mark.filterwarnings("error::mandelreel.SceneWarning")
def test_a_slight_overshoot_and_a_dark_start_are_not_warned_of():
    mandelreel.encode([np.linspace(-0.01, 1.02, 64).reshape(8, 8)], "a.gif")
    mandelreel.encode(np.array([np.full((8, 8), level, ">u2") for level in (100, 30000)]), "b.webp", crf=0)
    assert np.abs(frames_of("b.webp")[1].astype(int) - 117).max() <= 1


@pytest.mark.parametrize("pictures, output, said", [
    ([], "a.mp4", "no pictures"),
    ([np.zeros((4, 4, 3)), np.zeros((6, 4, 3))], "a.mp4", "picture 1 is 4x6, and the first was 4x4"),
    ([np.zeros((4, 4, 2))], "a.mp4", "picture 0 has the shape"),
    ([np.zeros((4, 4), int)], "a.mp4", "holds int64"),
    (np.zeros((16, 24, 3), np.uint8), "a.mp4", "this is one picture"),
    (np.zeros((16, 24)), "a.mp4", "this is one picture"),
    (Image.new("RGB", (8, 8)), "a.mp4", "this is one picture"),
    ([np.zeros((4, 4))], "a.avi", "end it in .mp4"),
])
def test_mistakes_are_named_and_leave_nothing(pictures, output, said):
    with pytest.raises(SceneError, match=said):
        mandelreel.encode(pictures, output)
    assert os.listdir() == []
