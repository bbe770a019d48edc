#pragma once

#include <array>

#include "base/numeric/complex.h"

namespace mandelreel {

/// A Taylor series in two variables, t and g. The term tⁱ gʲ has the *weight* i + 3j, and terms are kept up to weight
/// 12. The terms with the same j form a *row*.
class TaylorSeries {
 public:
  static constexpr std::size_t degree = 12;  ///< The greatest weight, and so the greatest power of t.
  static constexpr std::size_t weight_of_g = 3;
  static constexpr std::size_t rows = degree / weight_of_g + 1;

  /// The greatest power of t in row j.
  static constexpr std::size_t degree_of_row(std::size_t j) { return degree - weight_of_g * j; }
  /// The greatest power of g that goes with tⁱ.
  static constexpr std::size_t last_row_with(std::size_t i) { return (degree - i) / weight_of_g; }

  /// The coefficient of tⁱ gʲ.
  [[nodiscard]] Complex at(std::size_t i, std::size_t j) const { return terms_[start_of_row(j) + i]; }
  [[nodiscard]] Complex& at(std::size_t i, std::size_t j) { return terms_[start_of_row(j) + i]; }

  [[nodiscard]] TaylorSeries times(const TaylorSeries& other) const;
  /// Replaces the series z, which must have no constant term, by `linear` z + `quadratic` z².
  void apply_quadratic(Complex linear, double quadratic);
  void multiply_by(Complex factor);
  /// Substitutes `t_factor` t for t and `g_factor` g for g.
  void substitute(double t_factor, double g_factor);

 private:
  static constexpr std::size_t start_of_row(std::size_t j) { return j * (degree + 1) - weight_of_g * (j * j - j) / 2; }

  std::array<Complex, rows*(degree + 2) / 2> terms_{};
};

}  // namespace mandelreel
