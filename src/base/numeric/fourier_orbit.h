#pragma once

#include <array>
#include <map>

#include "base/buffer.h"
#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"
#include "base/numeric/fourier_square.h"

namespace mandelreel {

/// Iterates z ← z² + c at many thousands of bits, for the reference orbits of very deep zooms, faster than the general
/// `ExactOrbit`. z's real and imaginary parts are fixed-point numbers in base 2^digit_bits. Their digits of equal
/// weight, paired as complex numbers, are the coefficients of a polynomial, which an iteration squares by FFT. The
/// digits are short enough for the floating-point square to round to the exact one. `bits` counts bits after the binary
/// point.
class FourierOrbit {
 public:
  FourierOrbit(const Point& z, const Point& c, std::int64_t bits);

  /// Does one iteration. |z| must be below 80, or z² may overflow the one digit that holds the whole part, and z is
  /// then wrong with no error.
  void step();
  /// Sets the precision of later iterations to `bits`, or to the constructor's precision if that is less.
  void set_precision(std::int64_t bits);
  /// The current z, rounded to a double's precision.
  [[nodiscard]] ComplexExp value() const;
  /// The current z, rounded to double-doubles (about 106 bits).
  [[nodiscard]] LongComplex long_value() const;
  /// The current z at full precision, as decimals.
  [[nodiscard]] Point point() const;

 private:
  [[nodiscard]] std::size_t digits_for(std::int64_t bits) const;

  int digit_bits_;
  std::size_t most_digits_;  ///< The number of digits at the constructor's precision.
  /// The number of digits in use. Digit i has the weight 2^(−i × digit_bits), and unused digits are 0.
  std::size_t count_;
  std::array<Buffer<double>, 2> z_;  ///< The digits of z's real part, and of its imaginary part.
  std::array<Buffer<double>, 2> c_;
  std::map<std::size_t, FourierSquare> squares_;  ///< The transforms made so far, by their length.
};

}  // namespace mandelreel
