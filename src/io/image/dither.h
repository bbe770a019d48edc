#pragma once

#include <cmath>

namespace mandelreel {

/// The dither pattern repeats after this many pixels in each direction.
constexpr int dither_period = 64;

/// The dither threshold of a pixel, from 0 to 1: Jimenez's interleaved gradient noise, which has no coarse structure.
/// The threshold depends on position alone, so the pattern does not move between frames.
inline float dither_at(int x, int y) {
  const auto fraction = [](double v) { return v - std::floor(v); };
  return static_cast<float>(
      fraction(52.9829189 * fraction(0.06711056 * (x % dither_period) + 0.00583715 * (y % dither_period))));
}

}  // namespace mandelreel
