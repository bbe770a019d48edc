#pragma once

#include <array>
#include <span>

#include "base/numeric/complex.h"

namespace mandelreel {

/// A few numbers that describe the outline of a figure with rotational symmetry, whatever its size and angle. They let
/// a search compare morphs with no picture drawn.
struct Outline {
  static constexpr std::size_t bands = 4;

  /// For each band of distance from the centre, outwards, how strongly the figure's points gather into one, two or
  /// three arms in each repeat of the symmetry. Each is from 0 to 1.
  std::array<std::array<double, 3>, bands> arms{};
  double bend = 0;  ///< The angle through which the arms curve on their way out, in radians within one repeat.
  double fill = 0;  ///< The share of its disc that the figure covers.

  /// The outline of the figure that is made of the `power`th roots of `points`.
  static Outline of_roots(std::span<const Complex> points, int power);

  /// From 0 for equal outlines to about 1 for a stick and a disc.
  [[nodiscard]] double distance_to(const Outline& other) const;
};

}  // namespace mandelreel
