#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// The results for one sample. Each member means what the array of that name in `Samples` does.
struct ExactSample {
  double count = HUGE_VAL;
  double distance = 0;
  Complex slope;
  double whole = 0;
  double stripe = 0;
  std::array<double, 3> traps{};  ///< The orbit traps: the cross, the ring and the point.
};

/// Takes every step of one sample in multiprecision, as the standard that tests hold `iterate` to. `position` is the
/// sample's (x, y) in the lattice.
ExactSample iterate_exactly(const Lattice& lattice, Complex position);

}  // namespace mandelreel
