#pragma once

#include <memory>
#include <vector>

#include "base/cancel.h"
#include "fractal/buddhabrot/request.h"

namespace mandelreel {

/// A Buddhabrot picture: how often escaping orbits visit each pixel, integrated over all c and divided by the pixel's
/// area.
struct Density {
  /// Bytes of memory for each pixel, including the histogram in which visits are counted.
  static constexpr double bytes_per_pixel = 3 * (sizeof(float) + sizeof(std::uint64_t));

  DensityRequest request;
  std::vector<float> values;  ///< Red, green and blue of each pixel, row by row from the top.

  /// Computes an unbiased estimate of each density. The sampled values of c are fixed to the plane, so a view that has
  /// moved a little has nearly the same orbits.
  Density(const DensityRequest& wanted, Cancel cancel);
};

}  // namespace mandelreel
