import json
import os
import resource
import signal
import threading
import time
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import mandelreel
from mandelreel import Movie, SceneError

ENDLESS = {"fractal": {"iterations": 8e9}, "keyframes": [{"centre": 0.25 + 0j, "zoom": "1e900"}]}


def test_pictures_samples_and_frames_are_the_commands(scene, command):
    Path("a.yaml").write_text(json.dumps(scene))
    for output in ("a.png", "a.npy"):
        command("frame", "a.yaml", "--time", "0.5", "-o", output)
    command("render", "a.yaml", "-o", "f/%d.png")
    movie = Movie(scene)
    assert (movie.width, movie.height, movie.fps, movie.frame_count, movie.duration) == (96, 54, 10, 10, 1)
    assert np.array_equal(movie.frame(0.5), Image.open("a.png"))
    assert np.array_equal(movie.samples(0.5)["count"], np.load("a.npy"))
    written = [np.asarray(Image.open(f"f/{n}.png")) for n in range(3, 9)]
    assert np.array_equal(list(Movie.load("a.yaml").frames(3, 9)), written)


def test_depths_agree_and_nothing_is_copied(scene):
    movie = Movie(scene)
    for make in (movie.frame, lambda dtype: next(movie.frames(dtype=dtype))):
        bits8, bits16, light = (make(dtype=dtype) for dtype in (np.uint8, np.uint16, np.float32))
        assert not bits8.flags.owndata and bits8.flags.writeable
        assert np.abs(bits16 / 257 - bits8).mean() < 1
        assert np.abs(((bits16 / 65535 + 0.055) / 1.055) ** 2.4 - light).max() < 0.002


def test_channels_are_those_of_a_plain_loop():
    movie = Movie({"video": {"size": "64x64"}, "keyframes": [{"centre": 1 + 1j, "zoom": 4}]})
    samples = movie.samples(0, ["whole_count", "distance", "slope"])
    across = (np.arange(64) - 31.5) / 64
    c = 1 + 1j + across[None, :] - 1j * across[:, None]
    z, d, whole = c, np.ones_like(c), np.ones(c.shape)
    with np.errstate(all="ignore"):
        for _ in range(12):
            near = abs(z) < 1e20
            whole += abs(z) <= 2
            z, d = np.where(near, z * z + c, z), np.where(near, 2 * z * d + 1, d)
    assert np.array_equal(samples["whole_count"], whole)
    assert np.allclose(samples["distance"], 64 * abs(z) * np.log(abs(z)) / abs(d), rtol=1e-3)
    assert np.allclose(np.exp(2j * np.pi * samples["slope"]), np.exp(1j * np.angle(z / d)), atol=1e-3)
    with pytest.raises(SceneError, match="did you mean 'count'"):
        movie.samples(0, "cuont")


def test_coordinates_keep_every_digit():
    long = "-0." + "1234567890" * 9 + "1"
    for centre, expected in [((Decimal(long), long), [long, long]), (0.1 - 0.25j, ["0.1", "-0.25"]),
                             (np.array([0.5, 1]), ["0.5", "1"]), ({"re": np.int64(-1), "im": "0.3"}, ["-1", "0.3"])]:
        with pytest.warns(mandelreel.SceneWarning, match=r"keyframes\[0\].centre"):
            camera = Movie({"keyframes": [{"centre": centre, "zoom": 10**80}]}).info()["camera"]
        assert (camera["centre"], camera["zoom"]) == (expected, "1e80")


def test_text_stays_text():
    def picture(text):
        return Movie({"video": {"size": "192x108", "captions": [{"text": text}]}, "keyframes": [{}]}).frame()

    assert not np.array_equal(picture('a": [#1\n- \u201cb\\'), picture("a"))


@pytest.mark.parametrize("wrong, said", [
    ({"keyframes": [{}, {"time": 1, "zom": 2}]}, r"^keyframes\[1\].zom: unknown key 'zom'; did you mean 'zoom'"),
    ({"video": {"fps": -1}, "keyframes": [{}]}, r"^video.fps: "),
    ({"keyframes": [{"centre": (0, "x")}]}, r"^keyframes\[0\].centre\[1\]: "),
    ({"keyframes": [{"zoom": {1, 2}}]}, r"^keyframes\[0\].zoom: a scene cannot hold a set"),
    ("scene.yaml", "Movie.load"),
])
def test_errors_name_the_key(wrong, said):
    with pytest.raises(SceneError, match=said):
        Movie(wrong)


def test_a_dive_is_what_new_writes(command):
    command("new", "--dive", "1e30", "--seed", "2", "-o", "new.yaml")
    ours, theirs = Movie(mandelreel.dive(Decimal("1e30"), seed=2), size=(64, 36)), Movie.load("new.yaml", size="64x36")
    assert np.array_equal(ours.frame(ours.duration), theirs.frame(theirs.duration))
    assert ours._repr_png_().startswith(b"\x89PNG")


def test_a_film_is_revised_as_a_dict_or_as_a_file(command):
    scene = mandelreel.dive("1e12", speed=1, palette=["navy", "#ffd700"], settings={"keyframes.0.shift": (0.25, 0)})
    assert scene["keyframes"][0]["shift"] == [0.25, 0]
    slow = mandelreel.revise(scene, speed=0.5)
    assert Movie(slow).duration == pytest.approx(2 * Movie(scene).duration, rel=0.01)
    command("new", "--dive", "1e12", "-o", "new.yaml")
    tall = mandelreel.revise("new.yaml", "tall.yaml", size=(36, 64))
    assert (Movie(tall).width, Movie.load("tall.yaml").height) == (36, 64)
    Movie(tall).render("cut/%d.png", start=1, end=1.1)
    assert sorted(os.listdir("cut")) == ["30.png", "31.png", "32.png"]


def test_other_threads_run_and_ctrl_c_stops_the_work():
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        Movie(ENDLESS).frame()


def test_a_render_that_its_callback_stops_goes_on(scene):
    def stop_half_way(now):
        assert threading.current_thread() is threading.main_thread()
        if now.frames_done >= 20:
            raise TimeoutError

    movie = Movie(scene, fps=240, size="320x180")
    with pytest.raises(TimeoutError):
        movie.render("f/%d.png", progress=stop_half_way)
    seen = []
    with pytest.warns(mandelreel.SceneWarning, match="going on"):
        movie.render("f/%d.png", progress=seen.append)
    assert seen[-1].frames_done == seen[-1].frame_count == len(os.listdir("f")) == 240


def test_memory_does_not_grow_with_the_film():
    frames = Movie({"video": {"size": "360p", "duration": 30}, "keyframes": [{}]}).frames()
    for _ in range(50):
        next(frames)
    time.sleep(0.2)  # The frames that are made ahead of a slow reader count too.
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    assert sum(1 for _ in frames) == 850
    assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before < 50_000
