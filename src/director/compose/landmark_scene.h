#pragma once

#include "director/common/waypoint.h"
#include "director/compose/scene_text.h"

namespace mandelreel {

/// A dive that stops at waypoints.
struct LandmarkFilm {
  std::string title;
  /// Its formula and flip, and its colours if it has any. Otherwise the seed chooses palettes.
  Location place;
  std::vector<Waypoint> waypoints;
  std::uint64_t seed = 1;
};

std::string landmark_scene(const LandmarkFilm& film, const DiveStyle& style, const Control& control);

}  // namespace mandelreel
