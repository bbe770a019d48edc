#pragma once

#include "colour/terrain/ground_light.h"
#include "render/tiles/grid.h"

namespace mandelreel {

/// Everything needed to turn one grid's tiles of samples into lit *terrain*, the fractal drawn as a height field.
struct GroundSpec {
  /// The coarser grid on which shadows are cast, and how the finer grid maps onto it.
  struct Shadows {
    std::shared_ptr<const Grid> grid;
    GroundShape shape;
    Complex origin;      ///< The position of the finer grid's sample (0, 0), in samples of the shadow grid.
    double spacing = 1;  ///< The finer grid's sample spacing, in samples of the shadow grid.
    int reach = 0;       ///< The length of the longest shadow, in samples of the shadow grid.
    std::uint64_t id = 0;
  };

  GroundShape shape;
  GroundLighting lighting;
  std::optional<Shadows> shadows;
  std::uint64_t id = 0;  ///< Never 0. Equal ids on equal grids mean equal ground.

  /// The keys of the shadow tiles under a tile, in the order of `ShadowPatch::tiles`, and the patch with its tiles not
  /// yet filled in. The spec must have shadows.
  [[nodiscard]] std::pair<std::array<std::optional<TileKey>, 4>, ShadowPatch> patch_under(const TileKey& key) const;
  /// The tiles whose ground can darken a shadow tile, including that tile itself.
  [[nodiscard]] std::vector<TileKey> casters_of(const TileKey& key) const;
  /// The union of `casters_of` for all the shadow tiles under the given tiles, row by row.
  [[nodiscard]] std::vector<TileKey> casters_under(std::span<const TileKey> keys) const;
};

/// The position of a tile's first sample in its grid, in samples.
inline Complex corner_of(const TileKey& key) {
  return {static_cast<double>(key.x * tile_side), static_cast<double>(key.y * tile_side)};
}

}  // namespace mandelreel
