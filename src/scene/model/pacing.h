#pragma once

#include "scene/model/scene.h"

namespace mandelreel {

/// How one animated value changes over the leg between two keyframes.
struct Change {
  double seconds = 0;
  Ease ease{};
  /// Its velocity for each unit of progress, as it leaves the first key and reaches the second.
  std::array<double, 3> leaving{};
  std::array<double, 3> arriving{};
};

/// Turns time into progress, from 0 to 1, over one leg.
class Pacing {
 public:
  /// `before` and `after` are the neighbouring legs, or null where the value is at rest.
  Pacing(const Change* before, const Change& change, const Change* after);

  [[nodiscard]] double progress(double seconds) const;

 private:
  /// A change of speed at one end of a smooth leg.
  struct Ramp {
    double speed = 0;  ///< At the key, in progress a second.
    double seconds = 0;
  };

  [[nodiscard]] double along(const Ramp& ramp, double seconds) const;

  Ease ease_;
  double seconds_;
  Ramp start_;
  Ramp end_;
  double cruise_ = 0;
};

}  // namespace mandelreel
