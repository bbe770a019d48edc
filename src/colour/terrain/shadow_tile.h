#pragma once

#include "colour/terrain/ground_shape.h"

namespace mandelreel {

/// The tangent of the sun's elevation above the horizontal.
constexpr double sun_slope = 0.62;

/// The radius of ambient occlusion, in samples: how far away the ground can hide the sky from a sample.
constexpr int occlusion_reach = 24;

/// The terrain's depths over a tile and as far around it as the ground can shade it, row by row, in sample spacings.
struct DepthWindow {
  std::vector<float> depths;
  std::ptrdiff_t stride = 0;  ///< The number of depths in a row.
  std::ptrdiff_t first = 0;   ///< The index in `depths` of the tile's own first sample.
};

/// The cast shadows and ambient occlusion on a tile of terrain. They are computed on a coarse grid, and compared with
/// the depths of a fine one, so that the edges of cliffs stay sharp. Depths are in coarse sample spacings.
struct ShadowTile {
  enum Value {
    sunlit,     ///< Ground above this depth sees all of the sun.
    sunless,    ///< Ground below this depth sees none of the sun.
    occlusion,  ///< The share of the sky that is hidden from the coarse ground, from 0 to 1.
    depth,      ///< The depth of the coarse ground, at which `occlusion` was measured.
    value_count
  };
  static constexpr std::size_t bytes = value_count * tile_area * sizeof(float);

  Buffer<float> planes;  ///< A plane of `tile_area` floats for each `Value`, in order.

  /// `sun` is the unit vector towards the sun, along the grid's axes. Shadows are at most `reach` samples long.
  ShadowTile(const DepthWindow& window, Complex sun, int reach, std::pmr::memory_resource* memory);
};

}  // namespace mandelreel
