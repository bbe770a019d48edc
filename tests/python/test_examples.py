import os
import re
import runpy
from pathlib import Path

import pytest

import mandelreel

SOURCE = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def small_and_short(monkeypatch):
    real = mandelreel.Movie
    monkeypatch.setattr(mandelreel, "Movie", lambda scene, size: real(scene, size=(96, 64), fps=2))
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize("name, outputs", [
    ("deep_picture.py", ["deep.png"]),
    ("own_colours.py", ["own-colours.mp4"]),
    ("many_dives.py", ["dive-1.mp4", "dive-2.mp4", "dive-3.mp4"]),
])
def test_an_example_writes_what_it_says(name, outputs):
    runpy.run_path(str(SOURCE / "examples" / name))
    assert sorted(os.listdir()) == outputs


def test_the_manuals_program_runs():
    exec(re.findall(r"```python\n(.*?)```", (SOURCE / "docs/python.md").read_text(), re.S)[0], {})
    assert sorted(os.listdir()) == ["film.mp4", "negative.mp4"]
