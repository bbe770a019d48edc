#pragma once

#include <array>
#include <span>
#include <vector>

namespace mandelreel {

/// The turns of the palette for each iteration that one view asks for, at each count.
class RateProfile {
 public:
  /// From the view's sorted smooth counts.
  explicit RateProfile(const std::vector<double>& counts);

  [[nodiscard]] double rate(double count) const;

  struct Bounds {
    double least;
    double most;
  };
  /// On the rate at every count between two.
  [[nodiscard]] Bounds bounds(double from, double to) const;

  /// Counts between which the rate is near enough even.
  void add_knots(std::vector<double>& knots) const;

  friend bool operator==(const RateProfile&, const RateProfile&) = default;
  /// Any order in which equal ones are neighbours.
  [[nodiscard]] bool precedes(const RateProfile& other) const { return quantiles_ < other.quantiles_; }

 private:
  static constexpr std::size_t intervals = 16;

  [[nodiscard]] double by_rank(double count) const;
  [[nodiscard]] double by_logarithm(double count) const;

  std::array<double, intervals + 1> quantiles_{};
  std::array<double, intervals + 1> rates_{};
  double spread_;
};

/// The greatest of the profiles' rates at each of some rising counts, or `cap` if that is less. It does not try
/// every profile at every count.
std::vector<double> greatest_rates(std::vector<RateProfile> profiles, std::span<const double> counts, double cap);

}  // namespace mandelreel
