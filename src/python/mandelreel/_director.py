"""Scenes that the director composes."""

import json
import os
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from . import _engine
from ._encode import AnyPath
from ._scene_text import SceneText, parts_of, word_of
from ._watch import OnProgress, Watch

Number = str | float | Decimal
Palette = AnyPath | Sequence[object] | Mapping[str, object]


def _typed(value: object, name: str, separator: str = ",") -> str | None:
    value = parts_of(value)
    if isinstance(value, list):
        return separator.join(word_of(part, name) for part in value)
    return None if value is None else word_of(value, name)


def _flow(value: object, key: str) -> str:
    """A value as YAML on one line."""
    value = parts_of(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(name)}: {_flow(inner, key)}" for name, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_flow(inner, key) for inner in value) + "]"
    return json.dumps(word_of(value, key), ensure_ascii=False)


def _palette(value: Palette | None) -> str | None:
    return _flow(value, "palette") if isinstance(parts_of(value), (Mapping, list)) else _typed(value, "palette")


def _settings(values: Mapping[str, object] | None) -> list[str]:
    return [f"{key}={_flow(value, key)}" for key, value in (values or {}).items()]


def _composed(settings: _engine.DiveSettings, threads: int, progress: OnProgress) -> str:
    watch = Watch(threads, progress)
    return watch.wait_for(_engine.compose(settings, watch.native))


def _for_folder(text: str, folder: str) -> str:
    """A scene that names its files from the working folder, with them named from another."""
    return _composed(_engine.DiveSettings(
        None, None, None, None, None, None, None, None, None, None, None, None, None, 0, False, False, folder, None,
        None, None, None, "scene", None, [], text, None), 0, None)


def dive(zoom: Number | None = None, *, seed: int | None = None, route: str | Sequence[str] | None = None,
         near: complex | str | tuple[Number, Number] | None = None, formula: str | Sequence[str] | None = None,
         power: int | None = None, look: AnyPath | None = None, audio: AnyPath | None = None,
         start: Number | None = None, duration: Number | None = None, size: str | tuple[int, int] | None = None,
         shots: int = 0, source: AnyPath | None = None, name: str | None = None, loop: bool = False,
         terrain: bool = False, speed: Number | None = None, mood: str | None = None,
         palette: Palette | None = None, colour_seed: int | None = None, formulas: AnyPath | None = None,
         settings: Mapping[str, object] | None = None, threads: int = 0, progress: OnProgress = None) -> dict[str, Any]:
    """The scene that `mandelreel new` writes, as a dict for `Movie`.

    `zoom` is its --dive, `source` its --from, and `settings` its --set. The others have the names of its options. Long
    numbers are text in the result, so that they keep every digit.
    """
    text = _composed(_engine.DiveSettings(
        _typed(zoom, "zoom"), _typed(route, "route"), _typed(source, "source"), name, _typed(near, "near"),
        _typed(seed, "seed"), _typed(formula, "formula"), _typed(power, "power"), _typed(look, "look"),
        _typed(audio, "audio"), _typed(start, "start"), _typed(duration, "duration"), _typed(size, "size", "x"),
        shots, loop, terrain, "", _typed(speed, "speed"), _typed(mood, "mood"), _palette(palette),
        _typed(colour_seed, "colour_seed"), None, None, _settings(settings), None, _typed(formulas, "formulas")),
        threads, progress)
    scene: dict[str, Any] = json.loads(_engine.scene_as_json(text))
    return scene


def revise(scene: AnyPath | Mapping[str, Any], output: AnyPath | None = None, *, speed: Number | None = None,
           mood: str | None = None, duration: Number | None = None, palette: Palette | None = None,
           colour_seed: int | None = None, look: AnyPath | None = None, size: str | tuple[int, int] | None = None,
           audio: AnyPath | None = None, start: Number | None = None, reroll: int | None = None,
           seed: int | None = None, settings: Mapping[str, object] | None = None, threads: int = 0,
           progress: OnProgress = None) -> dict[str, Any]:
    """A scene's file or dict as `mandelreel new --revise` changes it, as a dict for `Movie`.

    With an `output`, the revised text is also saved there with its comments, in place of any file of that name.
    """
    source, given = ("scene", SceneText(scene).yaml) if isinstance(scene, Mapping) else (os.fspath(scene), None)
    text = _composed(_engine.DiveSettings(
        None, None, None, None, None, _typed(seed, "seed"), None, None, _typed(look, "look"), _typed(audio, "audio"),
        _typed(start, "start"), _typed(duration, "duration"), _typed(size, "size", "x"), 0, False, False, "",
        _typed(speed, "speed"), _typed(mood, "mood"), _palette(palette), _typed(colour_seed, "colour_seed"), source,
        _typed(reroll, "reroll"), _settings(settings), given, None), threads, progress)
    if output is not None:
        Path(output).parent.mkdir(parents=True, exist_ok=True)
        Path(output).write_text(_for_folder(text, os.path.dirname(output)), encoding="utf-8")
    result: dict[str, Any] = json.loads(_engine.scene_as_json(text))
    return result
