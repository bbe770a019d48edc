#pragma once

#include "base/numeric/digit_orbit.h"
#include "base/numeric/exact_orbit.h"
#include "base/numeric/fourier_orbit.h"

namespace mandelreel {

/// Calls `use` with the fastest multiprecision iterator of z ← z^power + c for this power and `bits` of precision.
template <class Use>
auto with_orbit(const Point& z, const Point& c, int power, std::int64_t bits, const Use& use) {
  if (power == 2 && bits <= DigitOrbit::max_bits) {
    DigitOrbit digits(z, c, bits);
    return use(digits);
  }
  if (power == 2) {
    FourierOrbit transformed(z, c, bits);
    return use(transformed);
  }
  ExactOrbit exact(z, c, power, bits);
  return use(exact);
}

}  // namespace mandelreel
