#pragma once

#include "render/tiles/grid.h"

namespace mandelreel {

/// How a tile is made from others of its grid, in place of being iterated.
struct TileTurn {
  int quarters = 0;  ///< Its samples are those a half or a quarter of a turn clockwise about sample (0, 0): 2 or 1.
  /// The tiles that hold those, row by row.
  std::vector<TileKey> sources;
};

/// Nothing for a tile that has to be iterated: one on a grid with no symmetry, in the part that the rest is made from,
/// or too far out.
std::optional<TileTurn> turn_for(const Grid& grid, const TileKey& key);

/// `sources` are the samples of `turn.sources`.
void fill_turned(const TileTurn& turn, std::span<const Samples* const> sources, Samples& samples);

}  // namespace mandelreel
