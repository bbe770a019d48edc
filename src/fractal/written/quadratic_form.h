#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// A formula that the user typed, recast as w² + m so that the faster built-in kernel can iterate it. A quadratic a z²
/// + b z + e that starts at its critical point takes that form with w = a z + b / 2. Near one value of c, m is very
/// nearly linear in c.
struct QuadraticForm {
  Point centre;            ///< m at the c given to `of`.
  ComplexExp slope;        ///< dm/dc.
  FloatExp bend;           ///< |d²m/dc²| / |dm/dc|.
  double count_shift = 0;  ///< Iterations to add to the smooth count of w² + m to get the written formula's.

  /// Returns nothing if the formula has no such form, or has a bailout that orbits inside the set could reach.
  static std::optional<QuadraticForm> of(const Formula& formula, const Point& c, std::int64_t bits);
};

}  // namespace mandelreel
