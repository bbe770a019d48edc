#pragma once

#include <span>
#include <vector>

namespace mandelreel {

/// The *transfer*: one rising, piecewise linear function from smooth count to palette position, for a whole video.
/// Positions are in turns, and one turn is the whole palette. Because the function never changes, colours stay attached
/// to the fractal.
class Transfer {
 public:
  /// Higher counts, and the infinite ones inside the set, are clamped to this value.
  static constexpr double greatest_count = 0x1p60;

  /// How many counts `evaluate` searches for together.
  static constexpr std::size_t run_length = 64;

  /// One linear part of the function, for counts from `low` up to `high`.
  struct Interval {
    double low = 0;
    double high = 0;
    double turns = 0;  ///< The palette position at `low`.
    double rate = 0;   ///< Turns for each iteration.

    [[nodiscard]] double at(double count) const { return turns + (count - low) * rate; }
  };

  /// Fits a function that gives every view about the same share of the palette. Each of `views` holds one view's smooth
  /// counts, sorted.
  explicit Transfer(std::span<const std::vector<double>> views) : Transfer(fitted_to(views)) {}

  /// The data that defines a `Transfer`, for storing it.
  struct Knots {
    std::vector<double> counts;  ///< The ends of the intervals: at least two counts, rising.
    std::vector<double> rates;   ///< The turns for each iteration, from each of `counts` to the next.
    double origin = 0;           ///< The turns from the first count to the start of the palette.
  };
  explicit Transfer(const Knots& knots);
  [[nodiscard]] Knots knots() const;

  /// The function through some points, which is constant beyond them. `turns` must not fall. A count that is not above
  /// the one before is raised a little.
  static Transfer through(std::span<const double> counts, std::span<const double> turns);

  [[nodiscard]] const Interval& interval(double count) const { return intervals_[index_of(count)]; }
  [[nodiscard]] double at(double count) const { return interval(count).at(count); }

  /// The inverse of `at`: the count that has a palette position.
  [[nodiscard]] double count_at(double turns) const;

  /// Writes the position and the rate for each of `counts`. For counts near each other, this is faster than calling
  /// `at`.
  void evaluate(std::span<const double> counts, std::span<double> turns, std::span<float> rates) const;

 private:
  static Knots fitted_to(std::span<const std::vector<double>> views);
  [[nodiscard]] std::size_t index_of(double count) const;

  std::vector<Interval> intervals_;
  std::vector<double> lows_;  ///< Each interval's `low`, contiguous in memory for the binary search.
};

}  // namespace mandelreel
