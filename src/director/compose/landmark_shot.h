#pragma once

#include "director/common/waypoint.h"
#include "director/compose/dive.h"

namespace mandelreel {

/// A dive that stops at waypoints.
struct LandmarkFilm {
  std::string title;
  /// Gives the formula and flip, and the colours if it has any; otherwise the seed chooses palettes. If its zoom is not
  /// 0, its exact centre and zoom are written for the last waypoint.
  Location place;
  std::vector<Waypoint> waypoints;
  std::uint64_t seed = 1;
};

/// The YAML text of the dive's scene.
std::string landmark_scene(const LandmarkFilm& film, const DiveStyle& style, const Control& control);

}  // namespace mandelreel
