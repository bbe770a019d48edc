"""Deep Mandelbrot zooms as NumPy arrays and as films.

>>> movie = Movie(dive("1e50", seed=2), size="720p")
>>> picture = movie.frame(2.5)
>>> movie.render("film.mp4")
"""

from ._director import dive, revise
from ._encode import encode
from ._engine import RenderError, SceneError, Stopped, version as _version
from ._movie import Movie
from ._watch import Progress, SceneWarning

__all__ = ["Movie", "Progress", "RenderError", "SceneError", "SceneWarning", "Stopped", "dive", "encode", "revise"]
__version__ = _version()
