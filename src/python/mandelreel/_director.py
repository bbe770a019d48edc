"""Scenes that the director composes."""

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from . import _engine
from ._encode import AnyPath
from ._scene_text import parts_of, word_of
from ._watch import OnProgress, Watch

Number = str | float | Decimal


def _typed(value: object, name: str, separator: str = ",") -> str | None:
    value = parts_of(value)
    if isinstance(value, list):
        return separator.join(word_of(part, name) for part in value)
    return None if value is None else word_of(value, name)


def dive(zoom: Number | None = None, *, seed: int | None = None, route: str | Sequence[str] | None = None,
         near: complex | str | tuple[Number, Number] | None = None, formula: str | Sequence[str] | None = None,
         power: int | None = None, look: AnyPath | None = None, audio: AnyPath | None = None,
         start: Number | None = None, duration: Number | None = None, size: str | tuple[int, int] | None = None,
         shots: int = 0, source: AnyPath | None = None, name: str | None = None, loop: bool = False,
         terrain: bool = False, threads: int = 0, progress: OnProgress = None) -> dict[str, Any]:
    """The scene that `mandelreel new` writes, as a dict for `Movie`.

    `zoom` is its --dive and `source` its --from. The others have the names of its options. Long numbers are text in
    the result, so that they keep every digit.
    """
    settings = _engine.DiveSettings(
        _typed(zoom, "zoom"), _typed(route, "route"), _typed(source, "source"), name, _typed(near, "near"),
        _typed(seed, "seed"), _typed(formula, "formula"), _typed(power, "power"), _typed(look, "look"),
        _typed(audio, "audio"), _typed(start, "start"), _typed(duration, "duration"), _typed(size, "size", "x"),
        shots, loop, terrain)
    watch = Watch(threads, progress)
    scene: dict[str, Any] = json.loads(watch.wait_for(_engine.compose(settings, watch.native)))
    return scene
