#pragma once

#include <array>

#include "colour/material/transfer.h"

namespace mandelreel {

/// How one view's smooth counts are distributed. A count's *rank* is the share of the view's escaping samples that have
/// a lower one. The view's *figure* is the shape that its highest counts make, and the rest is its *ground*.
struct CountDistribution {
  static constexpr std::size_t knots = 42;
  /// The rank of knot `i`, from 0 to 1. The knots lie closer together among the high ranks, where counts rise fastest.
  static double rank_of(std::size_t knot);

  std::array<double, knots> counts{};  ///< The count at each knot's rank.
  double edge = 0;                     ///< The rank at which the figure begins.

  /// The distribution of some counts, which must be sorted, and at least one.
  static CountDistribution of(std::span<const double> sorted);
};

/// The functions of the smooth count that colour one view by rank. Both rise from 0 to 1.
struct Ranks {
  Transfer rank;
  Transfer figure;  ///< The rank, stretched so that the figure's edge is at ½.

  static Ranks of(const CountDistribution& distribution);
};

}  // namespace mandelreel
