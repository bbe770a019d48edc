#pragma once

#include "scene/model/shot.h"

namespace mandelreel {

/// How one animated value changes over a leg, which is the part of the timeline between two keyframes.
struct Change {
  double seconds = 0;
  Ease ease{};
  /// The value's velocity for each unit of progress, as it leaves the first keyframe and reaches the second. A value
  /// with fewer than three components leaves the rest 0.
  std::array<double, 3> leaving{};
  std::array<double, 3> arriving{};
};

/// Turns seconds since the start of a leg into progress along it, from 0 to 1.
class Pacing {
 public:
  /// `before` and `after` are the neighbouring legs, or null where the value is at rest.
  Pacing(const Change* before, const Change& change, const Change* after);

  [[nodiscard]] double progress(double seconds) const;

 private:
  /// A change of speed at one end of a smooth leg.
  struct Ramp {
    double speed = 0;  ///< The speed at the keyframe, in progress a second.
    double seconds = 0;
  };

  [[nodiscard]] double along(const Ramp& ramp, double seconds) const;

  Ease ease_;
  double seconds_;
  Ramp start_;
  Ramp end_;
  double cruise_ = 0;  ///< The steady speed between the ramps, in progress a second.
};

}  // namespace mandelreel
