#pragma once

#include "render/terrain/ground_levels.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// What a frame's wedges are drawn from.
struct GroundView {
  const Perspective& view;
  std::span<const GroundLevel> levels;
  std::span<const TileViews> tiles;  ///< For each level, from the farthest.
  double fog = 0;
};

/// Draws a wedge's pixels into a picture of four halves a pixel, row by row: the ground's red, green and blue, and the
/// share of the pixel that is not sky or haze. Each is the average by area of what the slices see.
void draw_wedge(const GroundView& ground, const Wedge& wedge, Half* picture);

}  // namespace mandelreel
