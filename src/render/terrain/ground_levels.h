#pragma once

#include "render/camera/grid_layout.h"
#include "render/terrain/perspective.h"
#include "render/tiles/ground_spec.h"

namespace mandelreel {

/// The part of the ground that one grid serves. It is chosen by the range at level 0.
struct GroundLevel {
  std::shared_ptr<const Grid> grid;
  std::shared_ptr<const GroundSpec> ground;
  GridMap map;        ///< From points of the ground.
  double sample = 0;  ///< The size of one.
  double from = 0;    ///< It starts to fade in at this range,
  double fade = 0;    ///< starts to give way to the next coarser grid at this,
  double to = 0;      ///< and ends at this.
};

/// The levels under a picture, from the nearest. The first serves any nearer ground too.
std::vector<GroundLevel> levels_of(const GridLayout& layout, const Perspective& view);

/// The tiles of a level whose ground may be seen in some wedges of one fan, or with none in the whole picture.
std::vector<TileKey> tiles_in_view(const GroundLevel& level, const Perspective& view,
                                   std::span<const Wedge> wedges = {});

}  // namespace mandelreel
