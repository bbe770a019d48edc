"""Films from pictures that were made elsewhere."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _engine
from ._engine import SceneError
from ._watch import OnProgress, watch

AnyPath = str | os.PathLike[str]


def encoder_settings(codec: str | None, crf: float | None, preset: str | None, encoder: str | None,
                     encoder_options: Mapping[str, object] | None, max_size: int | None) -> _engine.EncoderSettings:
    options = {name: str(value) for name, value in (encoder_options or {}).items()}
    return _engine.EncoderSettings(codec or "", crf, preset or "", encoder or "", options, max_size)


def _levels_of(given: ArrayLike, number: int) -> tuple[NDArray[Any], _engine.Depth]:
    picture: NDArray[Any] = np.asarray(given)
    if picture.ndim == 2:
        picture = np.broadcast_to(picture[..., None], picture.shape + (3,))
    if picture.ndim != 3 or picture.shape[2] not in (3, 4) or picture.size == 0:
        raise SceneError(f"picture {number} has the shape {picture.shape}; give (height, width, 3) or (height, width)")
    picture = picture[..., :3]
    if picture.dtype.kind in "fb":
        picture = (np.clip(np.nan_to_num(picture.astype(np.float32)), 0, 1) * 65535 + 0.5).astype(np.uint16)
    if picture.dtype not in (np.uint8, np.uint16):
        raise SceneError(f"picture {number} holds {picture.dtype}; give uint8, uint16, or floats from 0 to 1")
    return np.require(picture, requirements="A"), _engine.Depth.bits8 if picture.itemsize == 1 else _engine.Depth.bits16


def encode(frames: Iterable[ArrayLike], output: AnyPath, fps: float = 30, *, audio: AnyPath | None = None,
           codec: str | None = None, crf: float | None = None, preset: str | None = None, encoder: str | None = None,
           encoder_options: Mapping[str, object] | None = None, max_size: int | None = None, threads: int = 0,
           progress: OnProgress = None) -> None:
    """Writes pictures as a video, a GIF or a WebP, by the extension of `output`.

    Each picture is sRGB, as uint8, uint16, or floats from 0 to 1. Its shape is (height, width, 3), or (height, width)
    for grey. A fourth channel, such as Matplotlib's colour maps give, is not used. They are taken one at a time, so a
    generator of any length will do. The other arguments are those of `Movie.render`.
    """
    watching = watch(threads, progress)
    settings = encoder_settings(codec, crf, preset, encoder, encoder_options, max_size)
    writer = _engine.VideoEncoder(output, fps, settings, os.fspath(audio or ""), watching)
    try:
        for number, picture in enumerate(frames):
            writer.write(*_levels_of(picture, number), watching)
        writer.finish(watching)
    finally:
        del writer  # A traceback would keep it, and with it the unfinished file.
