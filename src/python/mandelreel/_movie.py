"""A scene, and all that can be made of it."""

import json
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _engine
from ._encode import AnyPath, encoder_settings
from ._engine import SceneError
from ._scene_text import SceneText, parts_of, word_of
from ._watch import OnProgress, watch

_NO_END = 2**62


def _depth_of(dtype: DTypeLike) -> _engine.Depth:
    depths = {"uint8": _engine.Depth.bits8, "uint16": _engine.Depth.bits16, "float32": _engine.Depth.linear}
    if np.dtype(dtype).name not in depths:
        raise SceneError(f"pictures do not come as {np.dtype(dtype)}; use uint8, uint16, or float32 for linear light")
    return depths[np.dtype(dtype).name]


def _video_settings(**values: object) -> list[str]:
    def text(value: object, key: str) -> str:
        parts = parts_of(value)
        return "x".join(word_of(part, key) for part in parts) if isinstance(parts, list) else word_of(value, key)

    return [f"video.{key}={text(value, key)}" for key, value in values.items() if value is not None]


class Movie:
    """A scene, read and checked.

    Times are seconds into the video. Every method that works takes `threads`, where 0 means one for each core, and
    `progress`, a function that is given a `Progress`. Other Python threads run meanwhile, and Ctrl-C stops the work.
    """

    _movie: _engine.Movie
    _reword: Callable[[str], str]

    def __init__(self, scene: Mapping[str, Any], *, size: str | tuple[int, int] | None = None,
                 fps: float | str | None = None, quality: str | None = None) -> None:
        """`scene` has the keys of a scene file. The other arguments replace those of its `video`.

        A coordinate may be text, a `Decimal`, an int or a float, and a point may be a complex number. Text and
        `Decimal`s keep every digit. Files are named from the working folder. A `SceneError` names the key at fault.
        """
        if not isinstance(scene, Mapping):
            raise SceneError("a scene is a dict, as in {'keyframes': [{'zoom': 1}]}; for a file use Movie.load")
        text = SceneText(scene)
        self._reword = text.reword
        with self._naming_keys():
            self._movie = _engine.Movie.parse(text.yaml, _video_settings(size=size, fps=fps, quality=quality), watch())

    @classmethod
    def load(cls, path: AnyPath, *, size: str | tuple[int, int] | None = None, fps: float | str | None = None,
             quality: str | None = None, settings: Iterable[str] = ()) -> "Movie":
        """Reads a scene file. Each of `settings` is like "colouring.palette=ice", as for --set."""
        movie = cls.__new__(cls)
        movie._reword = str
        changes = [*settings, *_video_settings(size=size, fps=fps, quality=quality)]
        movie._movie = _engine.Movie.load(path, changes, watch())
        return movie

    @property
    def width(self) -> int:
        """In pixels."""
        return self._movie.width

    @property
    def height(self) -> int:
        """In pixels."""
        return self._movie.height

    @property
    def fps(self) -> float:
        """Frames a second."""
        return self._movie.fps

    @property
    def frame_count(self) -> int:
        """0 for a still."""
        return self._movie.frame_count

    @property
    def duration(self) -> float:
        """In seconds."""
        return self._movie.duration

    def frame(self, time: float = 0, *, dtype: DTypeLike = np.uint8, threads: int = 0,
              progress: OnProgress = None) -> NDArray[Any]:
        """The picture at a time, of shape (height, width, 3): sRGB as uint8 or uint16, or linear light as float32."""
        with self._naming_keys():
            return self._movie.picture(time, _depth_of(dtype), watch(threads, progress, self._reword))

    def frames(self, start: int = 0, stop: int | None = None, *, dtype: DTypeLike = np.uint8, threads: int = 0,
               progress: OnProgress = None) -> Iterator[NDArray[Any]]:
        """The film's frames from number `start` up to `stop`, each an array of its own.

        It is far quicker than `frame` for each, since frames share their samples. They have the film's motion blur
        and fades.
        """
        watching = watch(threads, progress, self._reword)
        chosen = _engine.Frames(start, _NO_END if stop is None else stop)
        return self._read(self._movie.frames(chosen, _depth_of(dtype), watching), watching)

    def samples(self, time: float = 0, channels: str | Iterable[str] = (), *, threads: int = 0,
                progress: OnProgress = None) -> dict[str, NDArray[np.float64]]:
        """Raw samples at the centres of the pixels, as an array of shape (height, width) for each channel.

        By default they are "count", the smooth count, which is infinite inside the set, and "distance", in pixels.
        The others are "slope", "whole_count", "angle", "stripes", "cross_trap", "ring_trap", "point_trap", "period"
        and "depth".
        """
        names = [channels] if isinstance(channels, str) else list(channels)
        with self._naming_keys():
            return self._movie.samples(time, names, watch(threads, progress, self._reword))

    def render(self, output: AnyPath, *, frames: range | None = None, part: tuple[int, int] | None = None,
               codec: str | None = None, crf: float | None = None, preset: str | None = None,
               encoder: str | None = None, encoder_options: Mapping[str, object] | None = None,
               max_size: int | None = None, direct: bool = False, memory: int | None = None,
               cache: AnyPath | None = None, threads: int = 0, progress: OnProgress = None) -> None:
        """Writes the film, as `mandelreel render` does with the options of these names. Sizes are in bytes.

        The extension picks the format. A render that was stopped goes on when it is asked for again.
        """
        if frames is not None and frames.step != 1:
            raise SceneError("a film cannot skip frames; give a range with a step of 1, and lower the fps")
        settings = _engine.RenderSettings(
            None if frames is None else _engine.Frames(frames.start, frames.stop),
            None if part is None else _engine.Part(*part),
            encoder_settings(codec, crf, preset, encoder, encoder_options, max_size), direct, memory,
            os.fspath(cache or ""))
        with self._naming_keys():
            self._movie.render(output, settings, watch(threads, progress, self._reword))

    def save_frame(self, time: float, output: AnyPath, *, threads: int = 0, progress: OnProgress = None) -> None:
        """Writes one picture as .png, .jpg, .exr, .npy or .kfr. It works in strips, and so suits a poster."""
        with self._naming_keys():
            self._movie.save_frame(time, output, watch(threads, progress, self._reword))

    def preview(self, output: AnyPath, *, threads: int = 0, progress: OnProgress = None) -> None:
        """Writes a contact sheet for .png, and otherwise a small, quick video."""
        with self._naming_keys():
            self._movie.preview(output, watch(threads, progress, self._reword))

    def info(self, time: float = 0, *, threads: int = 0) -> dict[str, Any]:
        """What `mandelreel info --json` prints: the camera at a time, landmarks, shots, and estimates."""
        with self._naming_keys():
            facts: dict[str, Any] = json.loads(self._movie.info(time, watch(threads, None, self._reword)))
        return facts

    def __repr__(self) -> str:
        return f"<Movie {self.width}x{self.height}, {self.frame_count} frames at {self.fps:g} fps>"

    def _repr_png_(self) -> bytes:
        """Jupyter shows the contact sheet."""
        with tempfile.TemporaryDirectory() as folder:
            sheet = Path(folder, "sheet.png")
            self.preview(sheet)
            return sheet.read_bytes()

    def _read(self, reader: _engine.FrameReader, watching: _engine.Watch) -> Iterator[NDArray[Any]]:
        with self._naming_keys():
            while (picture := reader.next(watching)) is not None:
                yield picture

    @contextmanager
    def _naming_keys(self) -> Iterator[None]:
        try:
            yield
        except SceneError as error:
            raise SceneError(self._reword(str(error))) from None
