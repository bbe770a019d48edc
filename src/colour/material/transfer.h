#pragma once

#include <span>
#include <vector>

namespace mandelreel {

/// One rising function from smooth count to turns of the palette, for a whole video. Because it
/// never changes, colours stay attached to the fractal.
class Transfer {
 public:
  /// Higher counts, and the infinite ones inside the set, are taken as this.
  static constexpr double greatest_count = 0x1p60;

  /// How many counts `evaluate` searches for together.
  static constexpr std::size_t run_length = 64;

  /// A straight interval of it, for counts from `low` up to `high`.
  struct Interval {
    double low = 0;
    double high = 0;
    double turns = 0;  ///< At `low`.
    double rate = 0;   ///< Turns for each iteration.

    [[nodiscard]] double at(double count) const { return turns + (count - low) * rate; }
  };

  /// Gives every view about the same share of the palette. Each is its sorted smooth counts.
  explicit Transfer(std::span<const std::vector<double>> views) : Transfer(fitted_to(views)) {}

  /// All that defines one, for storing it.
  struct Knots {
    std::vector<double> counts;  ///< At least two, rising.
    std::vector<double> rates;   ///< From each count to the next.
    double origin = 0;           ///< The turns from the first count to the start of the palette.
  };
  explicit Transfer(const Knots& knots);
  [[nodiscard]] Knots knots() const;

  [[nodiscard]] const Interval& interval(double count) const { return intervals_[index_of(count)]; }
  [[nodiscard]] double at(double count) const { return interval(count).at(count); }

  /// `at` and the rate for many counts near each other, faster than searching for each.
  void evaluate(std::span<const double> counts, std::span<double> turns, std::span<float> rates) const;

 private:
  static Knots fitted_to(std::span<const std::vector<double>> views);
  [[nodiscard]] std::size_t index_of(double count) const;

  std::vector<Interval> intervals_;
  std::vector<double> lows_;  ///< Of each interval, close together for searching.
};

}  // namespace mandelreel
