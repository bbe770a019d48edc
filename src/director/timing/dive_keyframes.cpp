#include "director/timing/dive_keyframes.h"

#include "director/common/rounding.h"

namespace mandelreel {

namespace {

/// Leaving a waypoint and coming to one each take about `easing_seconds`, over `easing_doublings` of zoom.
constexpr double easing_seconds = 3;
constexpr double easing_doublings = 3;
/// The top speed in the mood `flowing`, in doublings of zoom a second. Any faster, and the picture's edges are a blur.
constexpr double fastest_cruise = 2.6;
constexpr double pan_seconds = 7;
/// Before a drop the camera holds for up to `hold_seconds`, and creeps through `hold_doublings`.
constexpr double hold_seconds = 2.5;
constexpr double hold_doublings = 0.3;
/// After a drop the camera goes for up to `launch_seconds` at `launch_boost` times its mean speed.
constexpr double launch_seconds = 1.5;
constexpr double launch_boost = 1.4;
constexpr double fastest_launch = 4.5;  ///< Doublings a second.

double usual_seconds(double doublings) {
  const double cruise = std::max(0.0, doublings - 2 * easing_doublings);
  return std::clamp(2 + doublings, 3.0, 2 * easing_seconds) + cruise / std::min(1.4 + cruise / 30, fastest_cruise);
}

/// The degrees by which the camera turns on a long way to a waypoint, beyond what frames it.
double extra_turn(const Waypoint& waypoint, double seconds, Mood mood) {
  if (waypoint.symmetry == 0) return seconds * std::array{0, 3, 8}[static_cast<std::size_t>(mood)];
  return mood == Mood::driving && waypoint.symmetry < 20 * seconds ? waypoint.symmetry : 0;
}

class KeyframeMaker {
 public:
  KeyframeMaker(const Keyframe& start, const std::vector<Waypoint>& waypoints, const std::vector<double>& times,
                const Shot& shot, Mood mood)
      : start_(start),
        waypoints_(waypoints),
        times_(times),
        shot_(shot),
        mood_(mood),
        keys_{{start}},
        rotation_(start.view.rotation) {}

  std::vector<DiveKeyframe> run() {
    for (std::size_t i = 0; i < waypoints_.size(); ++i) add_leg(i);
    return keys_;
  }

 private:
  [[nodiscard]] double depth_before(std::size_t i) const {
    return i == 0 ? log2(start_.view.zoom) : waypoints_[i - 1].depth();
  }
  [[nodiscard]] double time_before(std::size_t i) const { return i == 0 ? 0 : times_[i - 1]; }
  [[nodiscard]] bool cruises(std::size_t i) const {
    return has_cruise(depth_before(i), waypoints_[i].depth()) && times_[i] - time_before(i) > 1;
  }
  /// Whether the leg to waypoint `i` begins on a drop.
  [[nodiscard]] bool launches(std::size_t i) const {
    return i < waypoints_.size() && shot_.music.song && cruises(i) &&
           is_drop(shot_.music, start_.time + time_before(i));
  }

  /// The speed just after a drop, on a leg of this mean speed. Both are in doublings a second.
  [[nodiscard]] double launch_speed(double of_leg) const {
    const double mean = (waypoints_.back().depth() - depth_before(0)) / times_.back();
    return std::max(of_leg, std::min(launch_boost * std::max(of_leg, mean), fastest_launch));
  }

  /// Makes the camera hold before each drop between the last two keyframes, and leave on it.
  void add_drops_in_cruise() {
    const DiveKeyframe end = keys_.back();
    keys_.pop_back();
    for (const SongSection& section : shot_.music.sections()) {
      const Keyframe from = last();
      const double seconds = end.keyframe.time - from.time;
      const double before = section.time - from.time;
      if (before < 2 || seconds - before < launch_seconds + 1 || !is_drop(shot_.music, section.time)) continue;
      const double doublings = log2(end.keyframe.view.zoom / from.view.zoom);
      const double hold = std::min(hold_seconds, before / 2);
      const double launched = std::min(launch_speed(doublings / seconds) * launch_seconds, 0.6 * doublings);
      const double held = std::min(hold_doublings, 0.1 * doublings);
      const double reached = (doublings - launched - held) * (before - hold) / (seconds - hold - launch_seconds);
      const auto add_at = [&](double time, double gone, bool has_launched) {
        add(end.waypoint, from.time + time - start_.time, log2(from.view.zoom) + gone, {});
        last().view.rotation =
            to_places(std::lerp(from.view.rotation, end.keyframe.view.rotation, gone / doublings), 1);
        last().ease = has_launched ? Ease::smooth : Ease::linear;
        keys_.back().cruises = true;
        keys_.back().has_launched = has_launched;
      };
      add_at(before - hold, reached, false);
      add_at(before, reached + held, false);
      add_at(before + launch_seconds, reached + held + launched, true);
    }
    keys_.push_back(end);
  }

  /// Adds the keyframes on the way to waypoint `i`, and at it.
  void add_leg(std::size_t i) {
    const double hold = launches(i + 1) ? std::min(hold_seconds, (times_[i] - time_before(i)) / 4) : 0;
    const double left_at = time_before(i);
    const double reached_at = times_[i] - hold;
    const double seconds = reached_at - left_at;
    const double from = depth_before(i);
    const double to = waypoints_[i].depth() - (hold > 0 ? hold_doublings : 0);
    last().ease = launches(i) ? Ease::linear : cruises(i) ? Ease::in : Ease::in_out;
    if (waypoints_[i].landmark == Landmark::pan) last().travel = Travel::level;
    if (cruises(i)) {
      // An eased leg ends at twice its mean speed, which is here the cruise's own.
      const double arriving = std::min(easing_seconds / pace_of(mood_), seconds * 0.4);
      double leaving = shot_.music.song && i > 0 ? arriving * 0.6 : arriving;
      double speed = (to - from) / (seconds - (leaving + arriving) / 2);
      double gone = speed * leaving / 2;
      if (launches(i)) {
        const double launch = launch_speed((to - from) / seconds);
        leaving = std::min(launch_seconds, 0.3 * (to - from) / launch);
        gone = launch * leaving;
        speed = (to - from - gone) / (seconds - leaving - arriving / 2);
      }
      add(i, left_at + leaving, from + gone, {.centres = true});
      add(i, reached_at - arriving, to - speed * arriving / 2, {.settles = true});
      last().ease = Ease::out;
      if (shot_.music.song) add_drops_in_cruise();
    }
    add(i, reached_at, to, {.centres = !cruises(i), .settles = !cruises(i), .arrives = hold == 0});
    if (hold == 0) return;
    last().ease = Ease::linear;
    add(i, times_[i], waypoints_[i].depth(), {.arrives = true});
  }

  /// The flags of a `DiveKeyframe`.
  struct Role {
    bool centres = false, settles = false, arrives = false;
  };

  void add(std::size_t i, double time, double depth, Role role) {
    DiveKeyframe key{last().followed_at(to_digits(std::round((start_.time + time) * 1000) / 1000, 8),
                                        Decimal(floatexp_exp2(depth), 3)),
                     i, role.centres, role.settles, role.arrives};
    const Waypoint& waypoint = waypoints_[key.waypoint];
    View& view = key.keyframe.view;
    if (key.centres) view.centre = waypoint.centre.rounded_for(waypoint.stretch.thinnest(waypoint.height));
    if (key.settles) {
      const double framed = waypoint.rotation_from(rotation_, shot_.video.flip, shot_.video.size);
      const double extra = cruises(key.waypoint) ? extra_turn(waypoint, time - time_before(key.waypoint), mood_) : 0;
      rotation_ = framed + (framed < rotation_ ? -extra : extra);
      view.rotation = to_digits(std::round(rotation_ * 10) / 10, 10);
    }
    if (key.arrives) key.keyframe.landmark = waypoint.landmark;
    keys_.push_back(std::move(key));
  }

  Keyframe& last() { return keys_.back().keyframe; }

  const Keyframe& start_;
  const std::vector<Waypoint>& waypoints_;
  const std::vector<double>& times_;
  const Shot& shot_;
  Mood mood_;
  std::vector<DiveKeyframe> keys_;
  double rotation_;
};

}  // namespace

bool has_cruise(double from, double to) { return to - from > 2 * easing_doublings; }

std::vector<double> waypoint_times(const std::vector<Waypoint>& waypoints, double start_depth,
                                   std::optional<double> duration, Mood mood) {
  std::vector<double> times;
  double time = 0;
  for (const Waypoint& waypoint : waypoints) {
    const double seconds =
        waypoint.landmark == Landmark::pan ? pan_seconds : usual_seconds(std::abs(waypoint.depth() - start_depth));
    times.push_back(time += std::round(2 * seconds / pace_of(mood)) / 2);
    start_depth = waypoint.depth();
  }
  if (!duration) return times;
  const double arrival = *duration - std::min(final_hold, *duration / 8);
  for (double& each : times) each *= arrival / time;
  return times;
}

std::vector<DiveKeyframe> dive_keyframes(const Keyframe& start, const std::vector<Waypoint>& waypoints,
                                         const std::vector<double>& times, const Shot& shot, Mood mood) {
  return KeyframeMaker(start, waypoints, times, shot, mood).run();
}

}  // namespace mandelreel
