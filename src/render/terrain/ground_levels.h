#pragma once

#include "render/camera/grid_layout.h"
#include "render/terrain/perspective.h"
#include "render/tiles/ground_spec.h"

namespace mandelreel {

/// A level of detail of the terrain: the part of the ground that one grid of samples serves. A point's level is chosen
/// by its *range*: its distance along the line of sight, ignoring its depth below the set, as a multiple of the
/// distance to the point that the camera looks at.
struct GroundLevel {
  std::shared_ptr<const Grid> grid;
  std::shared_ptr<const GroundSpec> ground;
  GridMap map;        ///< The map from points of the ground to the grid's samples.
  double sample = 0;  ///< The sample spacing, as a share of the untilted picture's short side.
  double from = 0;    ///< The range at which this level starts to fade in.
  double fade = 0;    ///< The range at which this level starts to give way to the next coarser one.
  double to = 0;      ///< The range at which this level ends.
};

/// The levels under a picture, nearest first. The first level serves any nearer ground too.
std::vector<GroundLevel> levels_of(const GridLayout& layout, const Perspective& view);

/// The tiles of a level whose ground may be seen in `wedges`, sectors of the picture that must share one `Fan`. With no
/// wedges, the tiles that may be seen in the whole picture.
std::vector<TileKey> tiles_in_view(const GroundLevel& level, const Perspective& view,
                                   std::span<const Wedge> wedges = {});

}  // namespace mandelreel
