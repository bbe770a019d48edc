#pragma once

#include "director/common/waypoint.h"

namespace mandelreel {

/// Seconds that the last view is held.
constexpr double final_hold = 3;

/// When a dive from `start_depth` doublings reaches each waypoint. It lingers at each, and hurries more over a longer
/// way. With a duration, the times are scaled to leave that long a film.
std::vector<double> waypoint_times(const std::vector<Waypoint>& waypoints, double start_depth,
                                   std::optional<double> duration);

struct CameraKey {
  double time = 0;
  double depth = 0;  ///< log2 of the zoom.
  Ease ease{};
  std::size_t waypoint = 0;  ///< The one that it is heading for, or is at.
  bool centres = false;      ///< Whether the camera is over that waypoint from here on, and was not before.
  bool settles = false;      ///< Whether its rotation and colours are reached here.
  bool arrives = false;
};

/// The keyframes after the first. From each waypoint the camera gathers speed as it centres on the next, cruises, and
/// slows to rest there. `first_ease` is set to that of the first keyframe. A `brisk` camera gets away sooner, as on the
/// drop of a song.
std::vector<CameraKey> camera_keys(const std::vector<Waypoint>& waypoints, const std::vector<double>& times,
                                   double start_depth, bool brisk, Ease& first_ease);

}  // namespace mandelreel
