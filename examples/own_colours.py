"""A colouring in NumPy, made into a film. Writes own-colours.mp4."""

import numpy as np
from numpy.typing import NDArray

import mandelreel

centre = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")
movie = mandelreel.Movie({"keyframes": [{"centre": centre, "zoom": 30}, {"time": 6, "zoom": 1e6}]}, size="360p")


def colours(time: float) -> NDArray[np.float64]:
    samples = movie.samples(time)
    count = np.nan_to_num(samples["count"], posinf=1)
    # Three cosines, out of step, with ink where the set is near.
    waves = 0.55 + 0.45 * np.cos(2 * np.pi * (0.6 * np.log(count)[..., None] + np.array([0.0, 0.12, 0.25])))
    picture: NDArray[np.float64] = waves * np.tanh(2 * samples["distance"])[..., None] ** 0.5
    return picture


mandelreel.encode((colours(n / movie.fps) for n in range(movie.frame_count)), "own-colours.mp4", fps=movie.fps)
