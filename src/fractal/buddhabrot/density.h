#pragma once

#include <memory>
#include <vector>

#include "base/cancel.h"
#include "fractal/buddhabrot/request.h"

namespace mandelreel {

/// How often escaping orbits visit each pixel, integrated over all c and divided by its area.
struct Density {
  /// With what it takes to count them.
  static constexpr double bytes_per_pixel = 3 * (sizeof(float) + sizeof(std::uint64_t));

  DensityRequest request;
  std::vector<float> values;  ///< Red, green and blue of each pixel, row by row from the top.

  /// Each is an unbiased estimate. The values of c are fixed to the plane, so a view that has moved a little has
  /// nearly the same orbits.
  Density(const DensityRequest& wanted, Cancel cancel);
};

}  // namespace mandelreel
