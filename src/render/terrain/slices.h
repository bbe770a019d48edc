#pragma once

#include "render/terrain/ground_levels.h"
#include "render/tiles/tile_set.h"

namespace mandelreel {

/// What a frame of terrain is drawn from. It is drawn in *slices*, the lines in which vertical planes through the
/// camera cut the picture. A *wedge* is a group of neighbouring slices, which one task draws.
struct GroundView {
  const Perspective& view;
  std::span<const GroundLevel> levels;
  std::span<const TileViews> tiles;  ///< The tiles of each level, farthest first, which is the reverse of `levels`.
  double fog = 0;
};

/// Draws a wedge's pixels into a picture of four half-floats a pixel, row by row: the ground's red, green and blue,
/// premultiplied by alpha, and alpha, the share of the pixel that is not sky or haze. Each is the average by area of
/// what the slices see.
void draw_wedge(const GroundView& ground, const Wedge& wedge, Half* picture);

}  // namespace mandelreel
