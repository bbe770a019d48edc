#!/usr/bin/env python3
"""Colours the smooth counts that `mandelreel frame -o counts.npy` writes.

Usage: recolour.py counts.npy picture.png
"""

import sys

import numpy as np
from numpy.typing import NDArray
from PIL import Image


def colours(counts: NDArray[np.float64]) -> NDArray[np.uint8]:
    """Three cosines, out of step, of each count's rank. The set itself is black."""
    outside = np.isfinite(counts)
    rank = np.searchsorted(np.sort(counts[outside]), counts) / max(1, int(outside.sum()))
    waves = 0.5 - 0.5 * np.cos(2 * np.pi * (rank[..., None] + np.array([0.0, 0.1, 0.25])))
    levels: NDArray[np.uint8] = np.round(255 * waves * outside[..., None]).astype(np.uint8)
    return levels


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Image.fromarray(colours(np.load(sys.argv[1]))).save(sys.argv[2])


if __name__ == "__main__":
    main()
