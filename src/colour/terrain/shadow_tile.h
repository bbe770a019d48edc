#pragma once

#include "colour/terrain/ground_shape.h"

namespace mandelreel {

/// The tangent of the sun's angle above the level.
constexpr double sun_slope = 0.62;

/// How far around a sample, in samples, the ground can hide the sky from it.
constexpr int occlusion_reach = 24;

/// Depths around a tile, from as far as they can darken it.
struct DepthWindow {
  std::vector<float> depths;
  std::ptrdiff_t stride = 0;
  std::ptrdiff_t first = 0;  ///< Where the tile's own first sample is.
};

/// What the ground around a tile does to its light. It is made on a coarse grid, and compared with the depths of a fine
/// one, so that the edges of cliffs stay sharp.
struct ShadowTile {
  enum Value {
    sunlit,     ///< Ground above this depth sees all of the sun,
    sunless,    ///< and ground below this one sees none.
    occlusion,  ///< The share of the sky that is hidden
    depth,      ///< at this depth.
    value_count
  };
  static constexpr std::size_t bytes = value_count * tile_area * sizeof(float);

  Buffer<float> planes;

  /// `sun` is the unit vector towards it, and shadows are at most `reach` samples long.
  ShadowTile(const DepthWindow& window, Complex sun, int reach, std::pmr::memory_resource* memory);
};

}  // namespace mandelreel
