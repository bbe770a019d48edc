"""Python's values as a scene's text."""

import json
import numbers
import os
import re
from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from ._engine import SceneError

_MOST_NESTING = 32


def parts_of(value: object) -> object:
    """A complex number or an array as a list. Anything else stays as it is."""
    if isinstance(value, (complex, np.complexfloating)):
        return [value.real, value.imag]
    if isinstance(value, np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, tuple) else value


def word_of(value: object, key: str) -> str:
    """One value as it would be typed, with every digit that it has."""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(Decimal(int(value)))  # str() refuses an int of thousands of digits.
    if isinstance(value, (str, float, Decimal, np.floating)):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    raise SceneError(f"{key}: a scene cannot hold a {type(value).__name__}; give text, a number, a list or a dict")


def _quoted(text: str) -> str:
    # YAML would read these as line ends, or refuse them.
    unsafe = "[\x7f-\x9f\u2028\u2029\ufeff]"
    return re.sub(unsafe, lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text, ensure_ascii=False))


class SceneText:
    """A value as YAML with one key or item on each line, so that a line in a message tells which is meant."""

    def __init__(self, value: object) -> None:
        self._lines: list[str] = []
        self._keys: list[str] = []
        self._add("", value, "", 0)
        self.yaml = "\n".join(self._lines)

    def _add(self, lead: str, value: object, key: str, depth: int) -> None:
        value = parts_of(value)
        if depth > _MOST_NESTING:
            raise SceneError(f"{key}: this is nested too deeply, or holds itself")
        self._keys.append(key)
        start = "  " * depth + lead
        if isinstance(value, Mapping):
            self._lines.append(start + ("" if value else "{}"))
            for name, inner in value.items():
                self._add(_quoted(str(name)) + ": ", inner, f"{key}.{name}" if key else str(name), depth + 1)
        elif isinstance(value, list):
            self._lines.append(start + ("" if value else "[]"))
            for index, inner in enumerate(value):
                self._add("- ", inner, f"{key}[{index}]", depth + 1)
        else:
            self._lines.append(start + ("" if value is None else _quoted(word_of(value, key))))

    def reword(self, message: str) -> str:
        """Names the key in place of the line."""
        def key_at(found: re.Match[str]) -> str:
            return (self._keys[min(int(found[1]), len(self._keys)) - 1] or "scene") + ": "

        return re.sub(r"^(?:.*/)?scene:(\d+):\d+: ", key_at, message)
