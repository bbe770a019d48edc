#pragma once

#include <optional>

#include "base/cancel.h"
#include "base/numeric/decimal.h"

namespace mandelreel {

/// A c whose orbit lands on a repelling cycle. Around it the set repeats when zoomed by
/// |multiplier| and turned by its argument, with every count higher by the period.
struct Misiurewicz {
  Point centre;  ///< To 60 places.
  int preperiod = 0;
  int period = 0;  ///< The least.
  Complex multiplier;
  double leg = 0;  ///< |dz/dc| on landing, which says how deep the repetition begins.
};

/// The simplest such point within `radius`, if one is found.
std::optional<Misiurewicz> find_misiurewicz(Complex near, double radius, Cancel cancel);

}  // namespace mandelreel
