#pragma once

#include "base/numeric/complex.h"

namespace mandelreel {

/// A number of about 106 bits, as the sum of two doubles. The arithmetic uses no fused multiply-add, so it rounds alike
/// on every processor.
struct DoubleDouble {
  double high = 0;
  double low = 0;
};

/// a + b with no rounding error (Knuth's two-sum).
inline DoubleDouble exact_sum(double a, double b) {
  const double sum = a + b;
  const double from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

/// a × b with no rounding error (Dekker's product).
inline DoubleDouble exact_product(double a, double b) {
  const auto halves = [](double x) {
    const double spread = x * (0x1p27 + 1);
    const double high = spread - (spread - x);
    return DoubleDouble{high, x - high};
  };
  const DoubleDouble x = halves(a);
  const DoubleDouble y = halves(b);
  const double product = a * b;
  return {product, x.high * y.high - product + x.high * y.low + x.low * y.high + x.low * y.low};
}

/// The sum's error is at most 2⁻¹⁰⁴ of the larger term.
inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble sum = exact_sum(a.high, b.high);
  return exact_sum(sum.high, sum.low + (a.low + b.low));
}

inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + DoubleDouble{-b.high, -b.low}; }

/// The product is not normalised: `high` and `low` may overlap a little, until it is added to something.
inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble product = exact_product(a.high, b.high);
  return {product.high, product.low + (a.high * b.low + a.low * b.high)};
}

/// A complex number in double-double precision.
struct LongComplex {
  DoubleDouble re;
  DoubleDouble im;

  [[nodiscard]] Complex narrow() const { return {re.high, im.high}; }
};

inline LongComplex operator+(const LongComplex& a, const LongComplex& b) { return {a.re + b.re, a.im + b.im}; }

inline LongComplex operator*(const LongComplex& a, const LongComplex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

inline LongComplex square(const LongComplex& a) {
  const DoubleDouble cross = a.re * a.im;
  return {a.re * a.re - a.im * a.im, {2 * cross.high, 2 * cross.low}};
}

}  // namespace mandelreel
