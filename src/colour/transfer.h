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

  /// A straight piece of it, for counts from `low` up to `high`.
  struct Piece {
    double low = 0;
    double high = 0;
    double turns = 0;  ///< At `low`.
    double rate = 0;   ///< Turns for each iteration.

    [[nodiscard]] double at(double count) const { return turns + (count - low) * rate; }
  };

  /// Gives every view about the same share of the palette. Each is its sorted smooth counts.
  explicit Transfer(std::span<const std::vector<double>> views);

  [[nodiscard]] const Piece& piece(double count) const;
  [[nodiscard]] double at(double count) const { return piece(count).at(count); }

  /// `at` and the rate for many counts near each other, faster than searching for each.
  void evaluate(std::span<const double> counts, std::span<double> turns, std::span<float> rates) const;

 private:
  std::vector<Piece> pieces_;
};

}  // namespace mandelreel
