"""A Matplotlib picture at a zoom of 1e100. Writes deep.png."""

import matplotlib.pyplot as plt
import numpy as np

import mandelreel

movie = mandelreel.Movie(mandelreel.dive("1e100", seed=4), size=(1200, 800))
samples = movie.samples(movie.duration)
count, distance = samples["count"], samples["distance"]

# The set itself has an infinite count, and is left black. Its outline comes from the distance.
height = np.where(np.isinf(count), np.nan, np.log1p(count - count.min()))
plt.style.use("dark_background")
plt.imshow(height, cmap="twilight_shifted", alpha=np.clip(distance, 0, 1) ** 0.2)
plt.title(f"Zoom {movie.info(movie.duration)['camera']['zoom']}")
plt.axis("off")
plt.savefig("deep.png", dpi=200, bbox_inches="tight")
