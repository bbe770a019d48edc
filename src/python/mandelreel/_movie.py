"""A scene, and all that can be made of it."""

import copy
import functools
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _engine
from ._encode import AnyPath, encoder_settings
from ._engine import SceneError
from ._scene_text import SceneText, parts_of, word_of
from ._watch import OnProgress, Watch

_Result = TypeVar("_Result")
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


@functools.lru_cache(maxsize=1)
def _unpickled(saved: bytes) -> _engine.Movie:
    """A pool sends the movie again with each batch of work. Keeping the last keeps its survey and reference orbits."""
    watch = Watch(threads=1)
    return watch.wait_for(_engine.Movie.from_bytes(saved, watch.native))


class Movie:
    """A scene, read and checked.

    Times are seconds into the video. Every method that works takes `threads`, where 0 means one for each core, and
    `progress`, a function that is given a `Progress`. Other Python threads run meanwhile, and Ctrl-C stops the work.

    It can be pickled, as `Pool.map(movie.frame, times)` does. The copy reads the files that the scene names again, and
    raises `SceneError` if they have changed.
    """

    _source: _engine.Movie | bytes
    """The engine's movie, or until an unpickled one is first used, its bytes."""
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
        settings = _video_settings(size=size, fps=fps, quality=quality)
        self._source = self._run(lambda watch: _engine.Movie.parse(text.yaml, settings, watch), threads=1)

    @classmethod
    def load(cls, path: AnyPath, *, size: str | tuple[int, int] | None = None, fps: float | str | None = None,
             quality: str | None = None, settings: Iterable[str] = ()) -> "Movie":
        """Reads a scene file. Each of `settings` is like "colouring.palette=ice", as for --set."""
        movie = cls.__new__(cls)
        movie._reword = str
        changes = [*settings, *_video_settings(size=size, fps=fps, quality=quality)]
        movie._source = movie._run(lambda watch: _engine.Movie.load(os.fspath(path), changes, watch), threads=1)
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
        depth = _depth_of(dtype)
        return np.asarray(self._run(lambda watch: self._movie.picture(time, depth, watch), threads, progress))

    def frames(self, start: int = 0, stop: int | None = None, *, dtype: DTypeLike = np.uint8, threads: int = 0,
               progress: OnProgress = None) -> Iterator[NDArray[Any]]:
        """The film's frames from number `start` up to `stop`, each an array of its own.

        It is far quicker than `frame` for each, since frames share their samples. They have the film's motion blur
        and fades.
        """
        watch = Watch(threads, progress, self._reword)
        chosen = _engine.Frames(start, _NO_END if stop is None else stop)
        stream = _engine.FrameStream(self._movie, chosen, _depth_of(dtype), watch.native)
        self._wait_for(stream.open(), watch)
        return self._read(stream, watch)

    def samples(self, time: float = 0, channels: str | Iterable[str] = (), *, threads: int = 0,
                progress: OnProgress = None) -> dict[str, NDArray[np.float64]]:
        """Raw samples at the centres of the pixels, as an array of shape (height, width) for each channel.

        By default they are "count", the smooth count, which is infinite inside the set, and "distance", in pixels.
        The others are "slope", "whole_count", "angle", "stripes", "cross_trap", "ring_trap", "point_trap", "period"
        and "depth".
        """
        names = [channels] if isinstance(channels, str) else list(channels)
        arrays = self._run(lambda watch: self._movie.samples(time, names, watch), threads, progress)
        return {name: np.asarray(array) for name, array in arrays.items()}

    def render(self, output: AnyPath, *, frames: range | None = None, part: tuple[int, int] | None = None,
               codec: str | None = None, crf: float | None = None, preset: str | None = None,
               encoder: str | None = None, encoder_options: Mapping[str, object] | None = None,
               max_size: int | None = None, direct: bool = False, memory: int | None = None,
               cache: AnyPath | None = None, start: float | None = None, end: float | None = None,
               threads: int = 0, progress: OnProgress = None) -> None:
        """Writes the film, as `mandelreel render` does with the options of these names. Sizes are in bytes.

        `start` and `end` are its --from and --to, in seconds. The extension picks the format. A render that was
        stopped goes on when it is asked for again.
        """
        if frames is not None and frames.step != 1:
            raise SceneError("a film cannot skip frames; give a range with a step of 1, and lower the fps")
        settings = _engine.RenderSettings(
            None if frames is None else _engine.Frames(frames.start, frames.stop),
            None if part is None else _engine.Part(*part),
            encoder_settings(codec, crf, preset, encoder, encoder_options, max_size), direct, memory,
            os.fspath(cache or ""))
        settings.start, settings.end = start, end
        self._run(lambda watch: self._movie.render(os.fspath(output), settings, watch), threads, progress)

    def save_frame(self, time: float, output: AnyPath, *, threads: int = 0, progress: OnProgress = None) -> None:
        """Writes one picture as .png, .jpg, .exr, .npy or .kfr. It works in strips, and so suits a poster."""
        self._run(lambda watch: self._movie.save_frame(time, os.fspath(output), watch), threads, progress)

    def preview(self, output: AnyPath, *, threads: int = 0, progress: OnProgress = None) -> None:
        """Writes a contact sheet for .png, and otherwise a small, quick video."""
        self._run(lambda watch: self._movie.preview(os.fspath(output), watch), threads, progress)

    def info(self, time: float = 0, *, threads: int = 0) -> dict[str, Any]:
        """What `mandelreel info --json` prints: the camera at a time, landmarks, shots, and estimates."""
        facts: dict[str, Any] = json.loads(self._run(lambda watch: self._movie.info(time, watch), threads))
        return facts

    def __repr__(self) -> str:
        return f"<Movie {self.width}x{self.height}, {self.frame_count} frames at {self.fps:g} fps>"

    def _repr_png_(self) -> bytes:
        """Jupyter shows the contact sheet."""
        with tempfile.TemporaryDirectory() as folder:
            sheet = Path(folder, "sheet.png")
            self.preview(sheet)
            return sheet.read_bytes()

    def __getstate__(self) -> dict[str, Any]:
        saved = self._source if isinstance(self._source, bytes) else self._source.to_bytes()
        return {**self.__dict__, "_source": saved}

    def __copy__(self) -> "Movie":
        twin = type(self).__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> "Movie":
        """The engine's movie never changes, so copies share it."""
        twin = memo[id(self)] = self.__copy__()
        others = {key: value for key, value in self.__dict__.items() if key != "_source"}
        twin.__dict__.update(copy.deepcopy(others, memo))
        return twin

    @property
    def _movie(self) -> _engine.Movie:
        # An error while unpickling would kill a pool's worker, and the pool would wait for ever.
        if isinstance(self._source, bytes):
            try:
                self._source = _unpickled(self._source)
            except SceneError as error:
                raise SceneError(self._reword(str(error))) from None
        return self._source

    def _read(self, stream: _engine.FrameStream, watch: Watch) -> Iterator[NDArray[Any]]:
        while (picture := self._wait_for(stream.next(), watch)) is not None:
            yield np.asarray(picture)

    def _run(self, start: "Callable[[_engine.Watch], _engine.Task[_Result]]", threads: int,
             progress: OnProgress = None) -> _Result:
        watch = Watch(threads, progress, self._reword)
        return self._wait_for(start(watch.native), watch)

    def _wait_for(self, task: "_engine.Task[_Result]", watch: Watch) -> _Result:
        try:
            return watch.wait_for(task)
        except SceneError as error:
            raise SceneError(self._reword(str(error))) from None
