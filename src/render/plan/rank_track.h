#pragma once

#include "colour/material/ranks.h"

namespace mandelreel {

/// A place between two of a survey's points.
struct SurveyPlace {
  std::size_t before = 0;  ///< The index of the point at or before the place.
  double share = 0;        ///< How far the place is towards the next point: at least 0, and below 1.

  friend bool operator==(const SurveyPlace&, const SurveyPlace&) = default;
};

/// How the distribution of counts changes along the camera's path, for colouring by *rank*, the share of a view's
/// escaping samples that have a lower count.
struct RankTrack {
  /// How many intervals between points one function of `index` serves.
  static constexpr std::size_t intervals_per_index = 2;

  std::vector<CountDistribution> points;  ///< One for each of the survey's points.
  /// Whether the points are those of the picture as it is framed. Otherwise they are of the survey's own upright views,
  /// which serve only to try out a look.
  bool framed = false;

  /// `views` has each point's sorted counts. A view in which nothing escapes takes a neighbour's distribution.
  static RankTrack of(std::span<const std::vector<double>> views, bool framed);

  /// The distribution at a place. Its rate of change is continuous too. Counts are interpolated by their positions
  /// under `transfer`, the survey's function of the count, which rise about evenly along a dive.
  [[nodiscard]] CountDistribution at(SurveyPlace place, const Transfer& transfer) const;

  /// A function from count to a position in a table, from 0 to just below 1. It spreads the table evenly over the
  /// counts of all views from point `first` to `intervals_per_index` points later.
  [[nodiscard]] Transfer index(std::size_t first) const;
};

}  // namespace mandelreel
