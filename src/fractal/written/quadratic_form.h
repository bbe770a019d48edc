#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// A formula that is a quadratic polynomial in z, started at its critical point, is z² + m in other letters: with
/// a z² + b z + e, take w = a z + b / 2. Near one c, m is as good as linear in c.
struct QuadraticForm {
  Point centre;            ///< m at that c.
  ComplexExp slope;        ///< Its derivative,
  FloatExp bend;           ///< and the size of its second derivative over that.
  double count_shift = 0;  ///< From the smooth count of z² + m to the formula's.

  /// Nothing for any other formula, or a bailout that orbits inside the set could reach.
  static std::optional<QuadraticForm> of(const Formula& formula, const Point& c, std::int64_t bits);
};

}  // namespace mandelreel
