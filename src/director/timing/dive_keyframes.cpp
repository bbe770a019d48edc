#include "director/timing/dive_keyframes.h"

#include "director/common/rounding.h"

namespace mandelreel {

namespace {

/// Leaving a waypoint and coming to one each take about `easing_seconds`, over `easing_doublings` of zoom.
constexpr double easing_seconds = 3;
constexpr double easing_doublings = 3;
/// The top speed, in doublings of zoom a second. Any faster, and repeating detail would strobe.
constexpr double fastest_cruise = 3.6;

double usual_seconds(double doublings) {
  const double cruise = std::max(0.0, doublings - 2 * easing_doublings);
  return std::clamp(2 + doublings, 3.0, 2 * easing_seconds) + cruise / std::min(1.4 + cruise / 30, fastest_cruise);
}

}  // namespace

std::vector<double> waypoint_times(const std::vector<Waypoint>& waypoints, double start_depth,
                                   std::optional<double> duration) {
  std::vector<double> times;
  double time = 0;
  for (const Waypoint& waypoint : waypoints) {
    times.push_back(time += std::round(2 * usual_seconds(std::abs(waypoint.depth() - start_depth))) / 2);
    start_depth = waypoint.depth();
  }
  if (!duration) return times;
  const double arrival = *duration - std::min(final_hold, *duration / 8);
  for (double& each : times) each *= arrival / time;
  return times;
}

std::vector<DiveKeyframe> dive_keyframes(const Keyframe& start, const std::vector<Waypoint>& waypoints,
                                         const std::vector<double>& times, const Video& video, bool brisk) {
  std::vector<DiveKeyframe> keys{{start}};
  double rotation = start.view.rotation;
  const auto next = [&](double time, double depth) {
    return keys.back().keyframe.followed_at(to_digits(std::round((start.time + time) * 1000) / 1000, 8),
                                            Decimal(floatexp_exp2(depth), 3));
  };
  const auto add = [&](DiveKeyframe key) {
    const Waypoint& waypoint = waypoints[key.waypoint];
    View& view = key.keyframe.view;
    if (key.centres) view.centre = waypoint.centre.rounded_for(waypoint.stretch.thinnest(waypoint.height));
    if (key.settles) {
      rotation = waypoint.rotation_from(rotation, video.flip, video.size);
      view.rotation = to_digits(std::round(rotation * 10) / 10, 10);
    }
    if (key.arrives) key.keyframe.landmark = waypoint.landmark;
    keys.push_back(std::move(key));
  };
  for (std::size_t i = 0; i < waypoints.size(); ++i) {
    const double from = i == 0 ? log2(start.view.zoom) : waypoints[i - 1].depth();
    const double to = waypoints[i].depth();
    const double left_at = i == 0 ? 0 : times[i - 1];
    const double seconds = times[i] - left_at;
    const bool cruises = to - from > 2 * easing_doublings && seconds > 1;
    keys.back().keyframe.ease = cruises ? Ease::in : Ease::in_out;
    if (cruises) {
      // An eased leg ends at twice its mean speed, which is here the cruise's own.
      const double arriving = std::min(easing_seconds, seconds * 0.4);
      const double leaving = brisk && i > 0 ? arriving * 0.6 : arriving;
      const double speed = (to - from) / (seconds - (leaving + arriving) / 2);
      add({.keyframe = next(left_at + leaving, from + speed * leaving / 2), .waypoint = i, .centres = true});
      add({.keyframe = next(times[i] - arriving, to - speed * arriving / 2), .waypoint = i, .settles = true});
      keys.back().keyframe.ease = Ease::out;
    }
    add({.keyframe = next(times[i], to), .waypoint = i, .centres = !cruises, .settles = !cruises, .arrives = true});
  }
  return keys;
}

}  // namespace mandelreel
