#include "colour/material/ranks.h"

#include <algorithm>
#include <cmath>

namespace mandelreel {
namespace {

/// The count at a rank, interpolated between samples.
double count_at_rank(std::span<const double> sorted, double rank) {
  const double place = std::clamp(rank, 0.0, 1.0) * static_cast<double>(sorted.size() - 1);
  const auto before = static_cast<std::size_t>(place);
  return std::lerp(sorted[before], sorted[std::min(before + 1, sorted.size() - 1)], place - std::floor(place));
}

// Counts rise slowly up to a figure's edge, and far faster inside it. Each rank in a range gets a weight by how much
// faster they rise just above it than just below. The weighted mean moves smoothly from view to view, where the best
// rank would jump.
double edge_of(std::span<const double> sorted) {
  constexpr double lowest = 0.74;
  constexpr double highest = 0.88;
  constexpr double side = 0.06;
  constexpr int tried = 15;
  double sum = 0;
  double weights = 0;
  for (int i = 0; i < tried; ++i) {
    const double rank = std::lerp(lowest, highest, i / (tried - 1.0));
    const double count = count_at_rank(sorted, rank);
    const double steepening =
        (count_at_rank(sorted, rank + side) - count + 1e-3) / (count - count_at_rank(sorted, rank - side) + 1e-3);
    const double weight = std::pow(std::min(steepening, 20.0), 3);
    sum += weight * rank;
    weights += weight;
  }
  return sum / weights;
}

}  // namespace

double CountDistribution::rank_of(std::size_t knot) {
  constexpr std::array highest{0.99, 0.995, 0.998, 1.0};
  constexpr std::size_t wide_steps = 24;
  if (knot >= knots - highest.size()) return highest[knot - (knots - highest.size())];
  return 0.02 * static_cast<double>(knot) + 0.01 * static_cast<double>(std::min(knot, wide_steps));
}

CountDistribution CountDistribution::of(std::span<const double> sorted) {
  CountDistribution made{.edge = edge_of(sorted)};
  for (std::size_t i = 0; i < knots; ++i) made.counts[i] = count_at_rank(sorted, rank_of(i));
  return made;
}

Ranks Ranks::of(const CountDistribution& distribution) {
  const double edge = distribution.edge;
  std::array<double, CountDistribution::knots> ranks{};
  std::array<double, CountDistribution::knots> stretched{};
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    ranks[i] = CountDistribution::rank_of(i);
    stretched[i] = 0.5 + 0.5 * (ranks[i] - edge) / (ranks[i] < edge ? edge : 1 - edge);
  }
  return {Transfer::through(distribution.counts, ranks), Transfer::through(distribution.counts, stretched)};
}

}  // namespace mandelreel
