#pragma once

#include "director/common/waypoint.h"

namespace mandelreel {

/// Seconds that the last view is held.
constexpr double final_hold = 3;

/// The time, in seconds, at which a dive from a zoom of `start_depth` doublings reaches each waypoint. The dive lingers
/// at each, and goes faster over a longer way. With a `duration`, the times are scaled so that the film lasts that many
/// seconds, including the final hold.
std::vector<double> waypoint_times(const std::vector<Waypoint>& waypoints, double start_depth,
                                   std::optional<double> duration);

/// One keyframe of a dive between waypoints.
struct CameraKey {
  Keyframe keyframe;
  std::size_t waypoint = 0;  ///< The index of the waypoint that the camera is heading for, or is at.
  bool centres = false;      ///< Whether this is the first keyframe that is centred on the waypoint.
  bool settles = false;      ///< Whether the waypoint's rotation and colours are reached here.
  bool arrives = false;      ///< Whether the waypoint's zoom is reached here.
};

/// The keyframes of a dive from `start`, which is the first of them. From each waypoint the camera gathers speed as it
/// centres on the next, cruises, and slows to rest there. `times` are from `waypoint_times`, and count from the start's
/// time. A `brisk` camera leaves each waypoint sooner, as on the drop of a song.
std::vector<CameraKey> camera_keys(const Keyframe& start, const std::vector<Waypoint>& waypoints,
                                   const std::vector<double>& times, const Video& video, bool brisk);

}  // namespace mandelreel
