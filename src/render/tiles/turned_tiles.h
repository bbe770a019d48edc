#pragma once

#include "render/tiles/grid.h"

namespace mandelreel {

/// How a *tile*, a square of samples, is made by rotating other tiles instead of being iterated. This needs a grid
/// centred on a minibrot's nucleus, about which the picture has rotational symmetry.
struct TileTurn {
  /// The tile copies the samples that lie this many quarter turns clockwise about sample (0, 0): 1 or 2.
  int quarters = 0;
  /// The tiles that hold the samples to copy, row by row.
  std::vector<TileKey> sources;
};

/// How to make a tile by rotation. Returns nothing if the tile has to be iterated: its grid has no symmetry, it lies in
/// the part from which the rest is made, or it is too far out for the symmetry to be accurate.
std::optional<TileTurn> turn_for(const Grid& grid, const TileKey& key);

/// Fills `samples` with rotated copies of `sources`, which are the samples of `turn.sources`.
void fill_turned(const TileTurn& turn, std::span<const Samples* const> sources, Samples& samples);

}  // namespace mandelreel
