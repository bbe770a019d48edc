#pragma once

#include <algorithm>

namespace mandelreel {

/// The kernel of the default filter along one axis: one even polynomial, shaped like Mitchell and Netravali's cubic and
/// cut to a radius. At a distance u, in radii, its weight is (1 − u²)² (1 − `lobe` u²). The weights of a pixel's
/// samples are divided by their sum.
struct FilterKernel {
  static constexpr double most_radius = 6;

  double radius;  ///< In samples.
  double lobe;    ///< Above 1, the kernel has a negative lobe, which keeps the picture sharp.

  /// The kernel for pixels that are `footprint` samples wide. It reads four samples, which is only one more than a box
  /// does at the usual quality. Its lobe is the deepest that keeps a moving picture 3 dB steadier than a box keeps it.
  static FilterKernel of(double footprint) {
    const double radius = std::clamp(footprint, 2.0, most_radius);
    return {radius, 2 * radius / footprint - 1.39};
  }
};

}  // namespace mandelreel
