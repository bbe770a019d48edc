#pragma once

#include "base/numeric/floatexp.h"

namespace mandelreel {

/// A real 2 × 2 matrix that acts on complex numbers as vectors. Its columns `x` and `y` are the images of 1 and i.
struct Matrix {
  Complex x;
  Complex y;

  static constexpr Matrix identity() { return {{1, 0}, {0, 1}}; }
  /// The matrix that multiplies by a complex number.
  static Matrix of(Complex factor) { return {factor, {-factor.im, factor.re}}; }

  [[nodiscard]] Complex operator()(Complex z) const { return x * z.re + y * z.im; }
  [[nodiscard]] double determinant() const { return x.re * y.im - x.im * y.re; }
  /// The inverse times the determinant.
  [[nodiscard]] Matrix adjugate() const { return {{y.im, -x.im}, {-y.re, x.re}}; }

  /// The matrix takes z to `conformal()` × z + `anticonformal()` × conj(z).
  [[nodiscard]] Complex conformal() const { return {(x.re + y.im) / 2, (x.im - y.re) / 2}; }
  [[nodiscard]] Complex anticonformal() const { return {(x.re - y.im) / 2, (x.im + y.re) / 2}; }

  /// The greatest and the least singular value: the extreme factors by which the matrix scales a length.
  [[nodiscard]] double widest() const { return abs(conformal()) + abs(anticonformal()); }
  [[nodiscard]] double thinnest() const { return determinant() == 0 ? 0 : std::abs(determinant()) / widest(); }

  friend bool operator==(const Matrix&, const Matrix&) = default;
};

inline Matrix operator+(const Matrix& a, const Matrix& b) { return {a.x + b.x, a.y + b.y}; }
inline Matrix operator*(const Matrix& a, double k) { return {a.x * k, a.y * k}; }
inline Matrix operator*(const Matrix& a, const Matrix& b) { return {a(b.x), a(b.y)}; }
inline double extent(const Matrix& a) { return std::max(extent(a.x), extent(a.y)); }

using MatrixExp = Scaled<Matrix>;

inline MatrixExp matrix_of(const ComplexExp& factor) { return MatrixExp(Matrix::of(factor.mantissa), factor.exponent); }
inline ComplexExp applied(const Matrix& a, const ComplexExp& z) { return ComplexExp(a(z.mantissa), z.exponent); }
inline ComplexExp applied(const MatrixExp& a, const ComplexExp& z) {
  return ComplexExp(a.mantissa(z.mantissa), a.exponent + z.exponent);
}
inline FloatExp widest(const MatrixExp& a) { return FloatExp(a.mantissa.widest(), a.exponent); }
inline FloatExp thinnest(const MatrixExp& a) { return FloatExp(a.mantissa.thinnest(), a.exponent); }
/// The geometric mean of the singular values, √|determinant|: the average factor by which `a` scales lengths.
inline FloatExp mean_scale(const MatrixExp& a) {
  return FloatExp(std::sqrt(std::abs(a.mantissa.determinant())), a.exponent);
}
/// The determinant of `a` must not be 0.
inline MatrixExp inverse(const MatrixExp& a) {
  return MatrixExp(a.mantissa.adjugate() * (1 / a.mantissa.determinant()), -a.exponent);
}

}  // namespace mandelreel
