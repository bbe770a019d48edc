#pragma once

#include <cmath>

namespace mandelreel {

constexpr int dither_period = 64;

/// A threshold from 0 to 1 that depends on position alone, so it never crawls, and has no
/// coarse structure (Jimenez's interleaved gradient noise).
inline float dither_at(int x, int y) {
  const auto fraction = [](double v) { return v - std::floor(v); };
  return static_cast<float>(
      fraction(52.9829189 * fraction(0.06711056 * (x % dither_period) + 0.00583715 * (y % dither_period))));
}

}  // namespace mandelreel
