#pragma once

#include "director/common/waypoint.h"
#include "director/timing/mood.h"

namespace mandelreel {

// Times the camera of a dive, which is a zoom that stops at a list of views, its waypoints, and makes its keyframes.

/// Seconds for which a dive's last view is held.
constexpr double final_hold = 3;

/// The time, in seconds from the dive's start, at which it reaches each waypoint. `start_depth` is log₂ of the zoom at
/// the start. The camera zooms faster between waypoints that are further apart. With a `duration`, the times are scaled
/// so that the dive lasts that many seconds, including the final hold.
std::vector<double> waypoint_times(const std::vector<Waypoint>& waypoints, double start_depth,
                                   std::optional<double> duration, Mood mood = Mood::flowing);

/// One keyframe of a dive, with its part in the approach to a waypoint, by which the caller adds colours and comments.
struct DiveKeyframe {
  Keyframe keyframe;
  std::size_t waypoint = 0;   ///< The index of the waypoint that the camera is heading for, or is at.
  bool centres = false;       ///< Whether this is the first keyframe that is centred on the waypoint.
  bool settles = false;       ///< Whether the waypoint's rotation and colours are reached here.
  bool arrives = false;       ///< Whether the waypoint's zoom is reached here.
  bool cruises = false;       ///< Whether it lies between those that centre and settle, at a drop in the song.
  bool has_launched = false;  ///< Whether it ends the burst of speed after such a drop.
};

/// Whether the way between two depths, in doublings, is long enough for the camera to reach a steady speed.
bool has_cruise(double from, double to);

/// The keyframes of a dive, of which `start` is the first. From each waypoint the camera gathers speed as it centres on
/// the next, cruises, and slows to rest there. `times` are from `waypoint_times`, and count from `start.time`. Where a
/// waypoint's time is a drop in the shot's song, the camera arrives early, holds, and leaves at full speed on the drop.
/// It holds and leaves in the same way at a drop between waypoints.
std::vector<DiveKeyframe> dive_keyframes(const Keyframe& start, const std::vector<Waypoint>& waypoints,
                                         const std::vector<double>& times, const Shot& shot, Mood mood = Mood::flowing);

}  // namespace mandelreel
