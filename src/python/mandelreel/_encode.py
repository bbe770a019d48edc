"""Films from pictures that were made elsewhere."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._engine import SceneError
from ._watch import OnProgress, Watch, warn

AnyPath = str | os.PathLike[str]

_PLAIN_MODES = ("RGB", "RGBA", "RGBX", "L", "1", "F", "I", "I;16", "I;16L", "I;16B")
_OVERSHOOT = 0.05
"""Filters leave floats this far beyond 0 and 1, which is clipped with no warning."""


def encoder_settings(codec: str | None, crf: float | None, preset: str | None, encoder: str | None,
                     encoder_options: Mapping[str, object] | None, max_size: int | None) -> _engine.EncoderSettings:
    options = {name: str(value) for name, value in (encoder_options or {}).items()}
    return _engine.EncoderSettings(codec or "", crf, preset or "", encoder or "", options, max_size)


def _array_of(given: ArrayLike, number: int) -> NDArray[Any]:
    """A picture as (height, width, 3)."""
    # A PIL picture in another mode holds indices, inks or the like.
    if getattr(given, "mode", "RGB") not in _PLAIN_MODES and (convert := getattr(given, "convert", None)):
        given = convert("RGBA" if getattr(given, "mode") in ("P", "PA", "LA") else "RGB")
    picture: NDArray[Any] = np.asarray(given)
    # Some releases of PIL open a 16-bit grey PNG in 32 bits.
    if getattr(given, "mode", None) == "I" and picture.size > 0 and 0 <= picture.min() and picture.max() <= 65535:
        picture = picture.astype(np.uint16)
    if picture.ndim == 2:
        picture = np.broadcast_to(picture[..., None], picture.shape + (3,))
    if picture.ndim != 3 or picture.shape[2] not in (3, 4) or picture.size == 0:
        raise SceneError(f"picture {number} has the shape {picture.shape}; give (height, width, 3) or (height, width)")
    return picture[..., :3]


def _check_is_many(frames: object) -> None:
    shape: tuple[int, ...] = getattr(frames, "shape", ())
    if len(shape) == 2 or (len(shape) == 3 and shape[2] in (3, 4)) or hasattr(frames, "getpixel"):
        raise SceneError("this is one picture, and a film takes several; give a list, as in [picture] * 30")


class _Levels:
    """Turns a film's pictures into levels for the engine, and warns once if they seem to be on another scale."""

    def __init__(self) -> None:
        self._warned = False
        self._brightest_of_16_bits = 0

    def of(self, given: ArrayLike, number: int) -> tuple[NDArray[Any], _engine.Depth]:
        picture = _array_of(given, number)
        if picture.dtype.kind in "fb":
            shares: NDArray[Any] = np.nan_to_num(picture.astype(np.float32))
            self._check_floats(float(shares.min()), float(shares.max()), number)
            return (np.clip(shares, 0, 1) * 65535 + 0.5).astype(np.uint16), _engine.Depth.bits16
        if picture.dtype.kind != "u" or picture.itemsize > 2:
            raise SceneError(f"picture {number} holds {picture.dtype}; give uint8, uint16, or floats from 0 to 1")
        if picture.itemsize == 1:
            return picture, _engine.Depth.bits8
        if self._brightest_of_16_bits <= 255:
            self._brightest_of_16_bits = max(self._brightest_of_16_bits, int(picture.max()))
        return np.require(picture, np.uint16, "A"), _engine.Depth.bits16

    def check_whole_film(self) -> None:
        if 0 < self._brightest_of_16_bits <= 255:
            warn("uint16 runs to 65535, and these pictures stay within 255, so they are black; give them as uint8")

    def _check_floats(self, low: float, high: float, number: int) -> None:
        if not self._warned and (low < -_OVERSHOOT or high > 1 + _OVERSHOOT):
            self._warned = True
            warn(f"picture {number} holds floats from {low:.4g} to {high:.4g}, and is clipped to 0 to 1; "
                 + ("divide it by 255, or give it as uint8" if high > 2 else "scale it, or clip it yourself"))


def encode(frames: Iterable[ArrayLike], output: AnyPath, fps: float = 30, *, audio: AnyPath | None = None,
           codec: str | None = None, crf: float | None = None, preset: str | None = None, encoder: str | None = None,
           encoder_options: Mapping[str, object] | None = None, max_size: int | None = None, threads: int = 0,
           progress: OnProgress = None) -> None:
    """Writes pictures as a video, a GIF or a WebP, by the extension of `output`.

    Each picture is sRGB, as uint8, uint16, or floats from 0 to 1. Its shape is (height, width, 3), or (height, width)
    for grey. A fourth channel, such as Matplotlib's colour maps give, is not used. A PIL picture may be in any mode.
    They are taken one at a time, so a generator of any length will do. The other arguments are those of `Movie.render`.
    """
    _check_is_many(frames)
    watch = Watch(threads, progress)
    settings = encoder_settings(codec, crf, preset, encoder, encoder_options, max_size)
    levels = _Levels()
    stream = _engine.PictureStream(watch.native)
    try:
        watch.wait_for(stream.open(os.fspath(output), fps, settings, os.fspath(audio or "")))
        for number, picture in enumerate(frames):
            watch.wait_for(stream.write(*levels.of(picture, number)))
        levels.check_whole_film()
        watch.wait_for(stream.finish())
    finally:
        stream.close()  # A traceback would keep it, and with it the unfinished file.
