#pragma once

#include <optional>
#include <span>

#include "base/cancel.h"
#include "base/numeric/decimal.h"

namespace mandelreel {

struct SpiralCentre {
  Point centre;
  Complex multiplier;  ///< The picture repeats when it is zoomed by its modulus and turned by its argument.
};

struct SpiralSearch {
  Point near;
  FloatExp radius;
  FloatExp error;  ///< How closely to find it.
  int power = 2;
  /// The orbit is looked at only every so many steps. With a small copy's period, it finds that copy's own spirals.
  std::uint64_t stride = 1;
  double least_turn = 0;  ///< Degrees that each repeat must turn by.
  double least_growth =
      0;  ///< Doublings that each step of the cycle must add. The less, the more iterations a descent takes.
  std::uint64_t most_steps = 0;  ///< Before the orbit lands.
};

/// A simple Misiurewicz point within about the radius, at any depth and for any power.
std::optional<SpiralCentre> find_spiral_centre(const SpiralSearch& search, Cancel cancel);

}  // namespace mandelreel
