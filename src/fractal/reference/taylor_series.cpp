#include "fractal/reference/taylor_series.h"

namespace mandelreel {

TaylorSeries TaylorSeries::times(const TaylorSeries& other) const {
  TaylorSeries product;
  for (std::size_t j = 0; j < rows; ++j) {
    for (std::size_t i = 0; i <= degree_of_row(j); ++i) {
      Complex sum;
      for (std::size_t l = 0; l <= j; ++l) {
        for (std::size_t k = 0; k <= i; ++k) sum = sum + at(k, l) * other.at(i - k, j - l);
      }
      product.at(i, j) = sum;
    }
  }
  return product;
}

// A term of the square depends only on terms before it, so the last are replaced first.
void TaylorSeries::apply_quadratic(Complex linear, double quadratic) {
#pragma GCC unroll 5
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t j = rows - 1 - row;
#pragma GCC unroll 13
    for (std::size_t place = 0; place <= degree_of_row(j); ++place) {
      const std::size_t i = degree_of_row(j) - place;
      // Each pair of different terms is multiplied once, and counts twice.
      Complex pairs;
#pragma GCC unroll 3
      for (std::size_t l = 0; 2 * l <= j; ++l) {
        const std::size_t end = 2 * l == j ? (i + 1) / 2 : i + 1;
#pragma GCC unroll 13
        for (std::size_t k = l == 0 ? 1 : 0; k < end; ++k) pairs = pairs + at(k, l) * at(i - k, j - l);
      }
      const Complex middle = i % 2 == 0 && j % 2 == 0 ? at(i / 2, j / 2) * at(i / 2, j / 2) : Complex{};
      at(i, j) = at(i, j) * linear + (pairs + pairs + middle) * quadratic;
    }
  }
}

void TaylorSeries::multiply_by(Complex factor) {
  for (Complex& term : terms_) term = term * factor;
}

void TaylorSeries::substitute(double t_factor, double g_factor) {
  double row_factor = 1;
  for (std::size_t j = 0; j < rows; ++j, row_factor *= g_factor) {
    double factor = row_factor;
    for (std::size_t i = 0; i <= degree_of_row(j); ++i, factor *= t_factor) at(i, j) = at(i, j) * factor;
  }
}

}  // namespace mandelreel
