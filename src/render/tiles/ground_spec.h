#pragma once

#include "colour/terrain/ground_light.h"
#include "render/tiles/grid.h"

namespace mandelreel {

/// All that makes one grid's tiles into lit ground.
struct GroundSpec {
  /// Shadows are cast on a coarser grid.
  struct Shadows {
    std::shared_ptr<const Grid> grid;
    GroundShape shape;
    Complex origin;      ///< Where the finer grid's sample (0, 0) lies in it,
    double spacing = 1;  ///< and how far apart its samples are.
    int reach = 0;       ///< In its own samples.
    std::uint64_t id = 0;
  };

  GroundShape shape;
  GroundLighting lighting;
  std::optional<Shadows> shadows;
  std::uint64_t id = 0;  ///< Never 0. Equal ids on equal grids mean equal ground.

  /// For a spec with shadows: the shadow tiles under a tile, in the order of a `ShadowPatch`, and that patch without
  /// them.
  [[nodiscard]] std::pair<std::array<std::optional<TileKey>, 4>, ShadowPatch> patch_under(const TileKey& key) const;
  /// The tiles whose ground can darken a shadow tile, itself among them.
  [[nodiscard]] std::vector<TileKey> casters_of(const TileKey& key) const;
  /// The same for all the shadow tiles under some tiles, row by row.
  [[nodiscard]] std::vector<TileKey> casters_under(std::span<const TileKey> keys) const;
};

/// Where a tile's first sample lies in its grid.
inline Complex corner_of(const TileKey& key) {
  return {static_cast<double>(key.x * tile_side), static_cast<double>(key.y * tile_side)};
}

}  // namespace mandelreel
