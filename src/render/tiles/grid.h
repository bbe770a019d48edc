#pragma once

#include "colour/shading/light_map.h"
#include "fractal/kernel/kernel.h"
#include "fractal/reference/symmetry.h"
#include "io/image/picture.h"
#include "render/cache/reference_cache.h"

namespace mandelreel {

/// A lattice of samples on the complex plane, which is computed and cached in *tiles* of 64×64 samples. Grids with
/// equal ids have equal samples.
struct Grid {
  Lattice lattice;
  Channels channels;  ///< The kinds of data that each sample holds, such as its count and distance estimate.
  /// The reference orbit for perturbation. Null where plain doubles are enough.
  std::shared_ptr<const ReferenceKey> reference_key;
  /// The grid of twice the spacing, whose samples are reused as this one's even samples.
  std::shared_ptr<const Grid> parent;
  std::optional<Size> extent;        ///< Set if the grid covers one picture only: its size in samples from (0, 0).
  std::optional<Symmetry> symmetry;  ///< The rotational symmetry on whose centre sample (0, 0) lies, if any.
  std::uint64_t id = 0;

  Grid(Lattice samples, Channels held, const std::shared_ptr<const ReferenceKey>& near,
       std::shared_ptr<const Grid> coarser, std::optional<Size> bounds,
       std::optional<Symmetry> centred_on = std::nullopt);

  /// A grid with the same sample positions and a different set of channels.
  [[nodiscard]] Grid with(Channels others) const;

  [[nodiscard]] TileRequest request(std::int64_t tile_x, std::int64_t tile_y) const;
};

/// Identifies a tile by its grid's id and its column and row, counted in tiles.
struct TileKey {
  std::uint64_t grid = 0;
  std::int64_t x = 0;
  std::int64_t y = 0;

  friend bool operator==(const TileKey&, const TileKey&) = default;
};

inline bool row_by_row(const TileKey& a, const TileKey& b) { return a.y != b.y ? a.y < b.y : a.x < b.x; }

struct TileKeyHash {
  std::size_t operator()(const TileKey& key) const {
    return key.grid ^ static_cast<std::uint64_t>(key.x) * 0x9e3779b97f4a7c15U ^
           static_cast<std::uint64_t>(key.y) * 0xc2b2ae3d27d4eb4fU;
  }
};

/// The tile of the parent grid that holds a tile's even samples.
inline TileKey parent_key(const Grid& grid, const TileKey& key) { return {grid.parent->id, key.x >> 1, key.y >> 1}; }

/// The column or row of the tile that holds a given column or row of samples.
inline std::int64_t tile_of(std::int64_t sample) { return (sample - (sample & (tile_side - 1))) / tile_side; }

}  // namespace mandelreel
