import os
import signal
import subprocess

import pytest

SEAHORSE = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")

# A shell's background job starts with Ctrl-C ignored, and some tests wait for one.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(*words):
        return subprocess.run([os.environ["MANDELREEL"], *words], check=True, capture_output=True).stdout
    return run


@pytest.fixture
def scene():
    return {"video": {"size": "96x54", "fps": 10},
            "keyframes": [{"centre": SEAHORSE, "zoom": "1e20"}, {"time": 1, "zoom": "4e20"}]}
