"""Progress and warnings from the engine."""

import os
import sys
import warnings
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from . import _engine

_Result = TypeVar("_Result")
_SECONDS_BETWEEN_LOOKS = 0.05

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_engine.before_fork, after_in_child=_engine.after_fork_in_child)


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


def warn(message: str) -> None:
    """Gives a `SceneWarning` the place of the user's own call."""
    level = 2
    frame = sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SceneWarning, stacklevel=level)


class Watch:
    """Waits for the engine's tasks, and passes on their progress and warnings. `reword` is applied to each warning."""

    def __init__(self, threads: int = 0, progress: OnProgress = None, reword: Callable[[str], str] = str) -> None:
        self.native = _engine.Watch(min(threads, 2**31 - 1))
        self._progress = progress
        self._reword = reword

    def wait_for(self, task: "_engine.Task[_Result]") -> _Result:
        """An exception from a callback or a signal's handler stops the work, and is passed on once it has stopped."""
        try:
            ended = False
            while not ended:
                ended = task.wait(_SECONDS_BETWEEN_LOOKS)
                self._report()
        except BaseException:
            task.stop()
            raise
        return task.result()

    def _report(self) -> None:
        messages, status = self.native.take_news()
        for message in messages:
            warn(self._reword(message.decode(errors="replace")))
        if status is not None and self._progress is not None:
            self._progress(Progress(*status))
