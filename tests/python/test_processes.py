"""Threads, forks, pickles and exits. What could hang or abort runs in an interpreter of its own."""

import copy
import multiprocessing
import os
import pickle
import resource
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import mandelreel
from mandelreel import Movie, SceneError

START = """
import multiprocessing, os, sys, threading, time, warnings
import numpy as np
import mandelreel
warnings.simplefilter("error", mandelreel.SceneWarning)
dive = {"video": {"size": "64x36", "fps": 10},
        "keyframes": [{}, {"time": 6, "centre": [-0.77568377, 0.13646737], "zoom": 300}]}
endless = {"fractal": {"iterations": 8e9}, "keyframes": [{"centre": 0.25 + 0j, "zoom": "1e900"}]}
def in_child(work):
    child = os.fork()
    if child == 0:
        work()
        sys.exit(0)
    assert os.waitpid(child, 0)[1] == 0
"""


def run(script, **options):
    done = subprocess.run([sys.executable, "-B", "-W", "ignore::DeprecationWarning", "-c",
                           START + textwrap.dedent(script)], capture_output=True, text=True, timeout=120, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_two_threads_make_their_first_calls_at_once():
    run("""
        import builtins
        def slowly(name, *rest, usual=builtins.__import__, **more):
            time.sleep(0.2 if name.startswith("numpy") else 0)
            return usual(name, *rest, **more)
        builtins.__import__ = slowly
        calls = [lambda: mandelreel.encode([np.zeros((16, 16, 3), "u1")], "a.mkv"), mandelreel.Movie(dive).frame,
                 mandelreel.Movie(dive).samples]
        threads = [threading.Thread(target=call) for call in calls]
        [thread.start() for thread in threads], [thread.join() for thread in threads]
    """)


@pytest.mark.parametrize("work", [
    "movie.frame(3)", "list(movie.frames())", "movie.render('a.mkv', progress=lambda now: time.sleep(0.001))",
    "mandelreel.encode(movie.frames(), 'b.mp4')", "mandelreel.Movie(endless).frame()"])
def test_a_daemon_thread_may_be_at_work_at_exit(work):
    for pause in (0.05, 0.2, 0.33):
        run(f"""
            warnings.simplefilter("ignore")
            movie = mandelreel.Movie(dive)
            def work():
                while True:
                    {work}
            threading.Thread(target=work, daemon=True).start()
            time.sleep({pause})
        """)


def test_a_forked_child_has_its_threads():
    run("""
        movie = mandelreel.Movie(dive, size="320x180")
        picture = movie.frame(5, threads=4)
        def draw():
            assert np.array_equal(movie.frame(5, threads=4), picture)
            assert len(os.listdir("/proc/self/task")) > 1
        in_child(lambda: (draw(), in_child(draw)))
        draw()
    """)


def test_workers_end_at_a_fork_and_never_on_their_own():
    # One that was ending on its own at a fork could hold a lock of oneTBB's allocator, on which the child would hang.
    run("""
        def threads_after_a_pause():
            time.sleep(0.5)
            return len(os.listdir("/proc/self/task"))
        mandelreel.Movie(dive).frame(1, threads=4)
        assert threads_after_a_pause() > 1
        in_child(lambda: None)
        assert threads_after_a_pause() == 1
    """, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})


def test_both_sides_of_a_fork_go_on_with_half_read_frames():
    run("""
        movie = mandelreel.Movie(dive)
        whole = list(movie.frames())
        seen = []
        frames = movie.frames(progress=seen.append)
        next(frames), next(frames)
        def read_on():
            assert np.array_equal(list(frames), whole[2:])
            assert seen[-1].frames_done == seen[-1].frame_count == 60
        in_child(lambda: None)
        in_child(read_on)
        read_on()
    """)


def test_a_child_leaves_its_parents_film_alone():
    run("""
        def pictures():
            for number in range(6):
                yield np.full((16, 16, 3), number * 40, "u1")
                in_child(lambda: None)
        mandelreel.encode(pictures(), "a.gif", fps=10)
    """)
    assert os.listdir() == ["a.gif"] and Image.open("a.gif").n_frames == 6


def test_a_child_forked_beside_a_busy_thread_is_told_so():
    assert "forked while another thread" in run("""
        warnings.simplefilter("ignore")
        threading.Thread(target=mandelreel.Movie(endless).frame, daemon=True).start()
        time.sleep(0.3)
        def draw():
            try:
                mandelreel.Movie(dive).frame()
            except mandelreel.RenderError as error:
                print(error)
        in_child(draw)
    """)


@pytest.mark.parametrize("megabytes", [900, 1200, 2000])
def test_threads_that_cannot_start_are_not_used(megabytes):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    said = run("""
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            try:
                mandelreel.Movie(dive).render("a.mkv", threads=200)
            except (mandelreel.RenderError, MemoryError):
                pass
        print(said[0].message)
    """, preexec_fn=limit, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
    assert "room for only" in said


def test_any_count_of_threads_is_taken():
    run("""
        warnings.simplefilter("ignore")
        movie = mandelreel.Movie(dive)
        assert np.array_equal(movie.frame(3, threads=10**12), movie.frame(3))
    """)


def test_a_comma_locale_changes_nothing():
    os.mkdir("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "locales/de_DE"], check=True)
    run("""
        import locale
        def film(name):
            mandelreel.Movie(dive, fps=0.5).render(name, frames=range(1), crf=18.5, threads=1,
                                                   encoder_options={"qcomp": 0.7, "x264-params": "aq-strength=0.5"})
            return open(name, "rb").read()
        plain = film("a.mp4")
        locale.setlocale(locale.LC_ALL, "de_DE")
        assert film("b.mp4") == plain and locale.str(0.5) == "0,5"
    """, env={**os.environ, "LOCPATH": os.path.abspath("locales")})


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_maps_a_movies_frames(scene, method):
    movie = Movie(scene)
    times = [0, 0.5, 1]
    pictures = [movie.frame(time) for time in times]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert np.array_equal(pool.map_async(movie.frame, times).get(120), pictures)


def test_a_pickle_is_the_movie_as_it_was_loaded():
    os.mkdir("scenes")
    Path("scenes/mine.map").write_text("255 0 0\n0 0 255\n")
    Path("scenes/a.yaml").write_text("{colouring: {palette: mine.map}, keyframes: [{}]}")
    movie = Movie.load("scenes/a.yaml", size=(32, 18), settings=["keyframes.0.zoom=2"])
    pickles = [pickle.dumps(movie, protocol) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    Path("scenes/a.yaml").write_text("another scene")
    os.chdir("scenes")
    for twin in [*map(pickle.loads, pickles), copy.copy(movie), copy.deepcopy(movie)]:
        assert np.array_equal(twin.frame(), movie.frame())

    Path("b.yaml").write_text("{colouring: {palette: mine.map}, keyframes: [{}]}")
    saved = pickle.dumps(Movie.load("b.yaml"))
    Path("mine.map").write_text("0 255 0\n0 0 255\n")
    twin = pickle.loads(saved)
    with pytest.raises(SceneError, match="has changed since"):
        twin.frame()


def test_the_engines_own_objects_refuse_every_protocol(scene):
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        for part in (Movie(scene)._movie, mandelreel._engine.Frames(0, 1)):
            with pytest.raises(TypeError, match="pickle the Movie"):
                pickle.dumps(part, protocol)
