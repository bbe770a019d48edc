"""A Matplotlib picture at a zoom of about 1e100. Writes deep.png."""

import matplotlib.pyplot as plt
import numpy as np

import mandelreel

# The director finds a dive, and its last Julia morph is the place to stop.
scene = mandelreel.dive("1e135", seed=2, route="needle,minibrot,elephants,julia,tree:4,minibrot")
morph = [keyframe for keyframe in scene["keyframes"] if keyframe.get("landmark") == "morph"][-1]
samples = mandelreel.Movie(scene, size=(1600, 900)).samples(float(morph["time"]))

# Colouring by rank spreads the colours evenly. The distance to the set gives an outline.
rank = np.searchsorted(np.sort(samples["count"], axis=None), samples["count"])
plt.style.use("dark_background")
plt.figure(figsize=(10, 6))
plt.imshow(rank**2, cmap="magma", alpha=0.85 + 0.15 * np.tanh(samples["distance"]))
plt.title(f"Zoom {morph['zoom']}")
plt.axis("off")
plt.savefig("deep.png", dpi=160, bbox_inches="tight")
