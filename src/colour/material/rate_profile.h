#pragma once

#include <array>
#include <span>
#include <vector>

namespace mandelreel {

/// The palette rate that suits one view, as a function of the smooth count. A *rate* is in turns (whole palettes) for
/// each iteration. `Transfer` combines the profiles of many views into one colouring for a video.
class RateProfile {
 public:
  /// `counts` holds the smooth counts of the view's samples, sorted, and must not be empty.
  explicit RateProfile(const std::vector<double>& counts);

  [[nodiscard]] double rate(double count) const;

  struct Bounds {
    double least;
    double most;
  };
  /// Lower and upper bounds on the rate at every count from `from` to `to`.
  [[nodiscard]] Bounds bounds(double from, double to) const;

  /// Appends to `knots` the counts between which the rate is nearly constant.
  void add_knots(std::vector<double>& knots) const;

  friend bool operator==(const RateProfile&, const RateProfile&) = default;
  /// An arbitrary order for sorting, in which equal profiles are neighbours.
  [[nodiscard]] bool precedes(const RateProfile& other) const { return quantiles_ < other.quantiles_; }

 private:
  static constexpr std::size_t intervals = 16;

  [[nodiscard]] double by_rank(double count) const;
  [[nodiscard]] double by_logarithm(double count) const;

  std::array<double, intervals + 1> quantiles_{};  ///< Counts at even ranks from 1% to 95%.
  std::array<double, intervals + 1> rates_{};      ///< The value of `by_rank` at each quantile.
  double spread_;  ///< The middle quantile less the first, in iterations, and at least 1.
};

/// For each of `counts`, which must rise: the greatest of the profiles' rates, or `cap` if that is less. Pruning by
/// `bounds` avoids trying every profile at every count.
std::vector<double> greatest_rates(std::vector<RateProfile> profiles, std::span<const double> counts, double cap);

}  // namespace mandelreel
