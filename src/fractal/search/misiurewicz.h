#pragma once

#include <optional>

#include "base/cancel.h"
#include "base/numeric/decimal.h"

namespace mandelreel {

/// A Misiurewicz point: a c whose orbit lands on a repelling cycle. Around the point, the set repeats when
/// zoomed by |multiplier| and turned by its argument, with every iteration count higher by the period.
struct Misiurewicz {
  Point centre;       ///< Accurate to 60 decimal places.
  int preperiod = 0;  ///< The steps before the orbit lands on the cycle.
  int period = 0;     ///< The cycle's least period, in steps.
  Complex multiplier;
  double leg = 0;  ///< |dz/dc| where the orbit lands on the cycle, which sets the zoom at which the repetition begins.
};

/// The simplest Misiurewicz point of z² + c (low preperiod and period) found within `radius` of `near`, if any.
std::optional<Misiurewicz> find_misiurewicz(Complex near, double radius, Cancel cancel);

}  // namespace mandelreel
