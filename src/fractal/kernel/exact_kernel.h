#pragma once

#include "fractal/kernel/kernel.h"

namespace mandelreel {

/// One sample, with the meanings that `Samples` gives its arrays.
struct ExactSample {
  double count = HUGE_VAL;
  double distance = 0;
  Complex slope;
  double whole = 0;
  double stripe = 0;
  std::array<double, 3> traps{};  ///< The cross, the ring and the point.
};

/// The slow twin of `iterate`: every step of one sample, in multiprecision.
ExactSample iterate_exactly(const Lattice& lattice, Complex position);

}  // namespace mandelreel
