#pragma once

#include <vector>

#include "fractal/channels.h"
#include "fractal/orbit.h"

namespace mandelreel {

/// A run of steps as one bivariate linear approximation: z ← A z + B c.
/// The dropped terms are below a share ε of the result while log2 |z| − log2 ε < `z_reach`,
/// and likewise for c. So one table serves every depth and tolerance.
struct Skip {
  Complex a;
  Complex b;
  std::int32_t a_exponent = 0;
  std::int32_t b_exponent = 0;
  float z_reach = 0;
  float c_reach = 0;
};

/// A reference orbit with its table of skips: what samples run along.
class Track {
 public:
  /// Skips start at steps 1, 9, 17, … and come in lengths 8, 16, 32, …
  static constexpr std::size_t shortest_skip = 8;

  struct Jump {
    const Skip* skip = nullptr;
    std::size_t to = 0;
  };

  Track(Orbit orbit, const Formula& formula, Channels channels, Cancel cancel);

  [[nodiscard]] const Orbit& orbit() const { return orbit_; }

  /// The stripe average of the steps before `m`.
  [[nodiscard]] double stripe(std::size_t m) const { return stripes_[m]; }

  /// The longest skip from `m` that reaches offsets of these sizes, if there is one.
  [[nodiscard]] Jump longest_skip(std::size_t m, double log_z, double log_c) const {
    Jump best;
    if (m % shortest_skip != 1) return best;
    std::size_t index = m / shortest_skip;
    std::size_t length = shortest_skip;
    for (const std::vector<Skip>& level : levels_) {
      const Skip& skip = level[index];
      if (!(log_z < skip.z_reach && log_c < skip.c_reach)) break;
      best = {&skip, std::min(m + length, orbit_.last())};
      if (index % 2 != 0) break;
      index /= 2;
      length *= 2;
    }
    return best;
  }

 private:
  Orbit orbit_;
  std::vector<std::vector<Skip>> levels_;
  std::vector<float> stripes_;
};

}  // namespace mandelreel
