#pragma once

#include <vector>

#include "fractal/channels.h"
#include "fractal/orbit.h"

namespace mandelreel {

/// A run of steps as one bilinear approximation, or BLA: z ← A z + B c (Zhuoran, 2021; C. Heiland-Allen,
/// "Deep zoom theory and practice (again)", 2022).
/// The dropped terms are below a share ε of the result while log2 |z| − log2 ε < `z_reach`,
/// and likewise for c. So one table serves every depth and tolerance.
struct Bla {
  Complex a;
  Complex b;
  std::int32_t a_exponent = 0;
  std::int32_t b_exponent = 0;
  float z_reach = 0;
  float c_reach = 0;
};

/// A reference orbit with its table of BLAs: what samples run along.
class ReferenceOrbit {
 public:
  /// BLAs start at steps 1, 9, 17, … and come in lengths 8, 16, 32, …
  static constexpr std::size_t shortest_bla = 8;

  struct Jump {
    const Bla* bla = nullptr;
    std::size_t to = 0;
  };

  ReferenceOrbit(Orbit orbit, const Formula& formula, Channels channels, Cancel cancel);

  [[nodiscard]] const Orbit& orbit() const { return orbit_; }

  /// The stripe average of the steps before `m`.
  [[nodiscard]] double stripe(std::size_t m) const { return stripes_[m]; }

  /// The longest BLA from `m` that reaches offsets of these sizes, if there is one.
  [[nodiscard]] Jump longest_bla(std::size_t m, double log_z, double log_c) const {
    Jump best;
    if (m % shortest_bla != 1) return best;
    std::size_t index = m / shortest_bla;
    std::size_t length = shortest_bla;
    for (const std::vector<Bla>& level : levels_) {
      const Bla& bla = level[index];
      if (!(log_z < bla.z_reach && log_c < bla.c_reach)) break;
      best = {&bla, std::min(m + length, orbit_.last())};
      if (index % 2 != 0) break;
      index /= 2;
      length *= 2;
    }
    return best;
  }

 private:
  Orbit orbit_;
  std::vector<std::vector<Bla>> levels_;
  std::vector<float> stripes_;
};

}  // namespace mandelreel
