#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mandelreel {

/// Like `std::complex<double>`, without the library call that recovers infinities in every product.
struct Complex {
  double re = 0;
  double im = 0;

  friend bool operator==(const Complex&, const Complex&) = default;
};

inline Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
inline Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
inline Complex operator*(Complex a, Complex b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
inline Complex operator*(Complex a, double k) { return {a.re * k, a.im * k}; }
inline Complex conj(Complex a) { return {a.re, -a.im}; }
inline double norm(Complex a) { return a.re * a.re + a.im * a.im; }
inline double abs(Complex a) { return std::sqrt(norm(a)); }
inline double arg(Complex a) { return std::atan2(a.im, a.re); }
inline Complex operator/(Complex a, Complex b) { return a * conj(b) * (1 / norm(b)); }

/// The maximum norm, max(|re|, |im|): within a factor of √2 of the modulus, and safe from overflow and underflow.
inline double extent(Complex a) { return std::max(std::abs(a.re), std::abs(a.im)); }
inline double extent(double a) { return std::abs(a); }

/// The complex number of modulus 1 at an angle. Exact at multiples of 90°, so that upright grids stay upright.
inline Complex turn(double degrees) {
  const double quarters = std::round(degrees / 90);
  const double rest = (degrees - quarters * 90) * std::numbers::pi / 180;
  Complex unit{std::cos(rest), std::sin(rest)};
  for (int i = static_cast<int>(quarters - 4 * std::floor(quarters / 4)); i > 0; --i) unit = {-unit.im, unit.re};
  return unit;
}

}  // namespace mandelreel
