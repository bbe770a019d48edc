"""Progress and warnings from the engine."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

from . import _engine


class Progress(NamedTuple):
    """How far some work has come. A `progress` callback gets one up to 20 times a second, on the calling thread."""

    stage: str
    """Such as "surveying", "rendering" or "finishing"."""
    fraction: float
    """Of that stage's work."""
    frames_done: int
    frame_count: int
    """0 in a stage that does not count frames."""


class SceneWarning(UserWarning):
    """What the command would print as a notice."""


OnProgress = Callable[[Progress], object] | None


def watch(threads: int = 0, progress: OnProgress = None, reword: Callable[[str], str] = str) -> _engine.Watch:
    """`reword` is applied to each warning."""
    def warn(message: bytes) -> None:
        warnings.warn(reword(message.decode(errors="replace")), SceneWarning, stacklevel=3)

    def report(stage: str, fraction: float, frames_done: int, frame_count: int) -> None:
        if progress is not None:
            progress(Progress(stage, fraction, frames_done, frame_count))

    return _engine.Watch(threads, None if progress is None else report, warn)
