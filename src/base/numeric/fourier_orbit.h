#pragma once

#include <array>
#include <map>

#include "base/buffer.h"
#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"
#include "base/numeric/fourier_square.h"

namespace mandelreel {

/// Iterates z ← z² + c at many thousands of bits, as a fast path for `ExactOrbit`. z is held as a polynomial whose
/// coefficients are its complex digits, so a step squares that polynomial by FFT. The digits are short enough for the
/// floating-point square to round to the exact one. `bits` counts bits after the binary point.
class FourierOrbit {
 public:
  FourierOrbit(const Point& z, const Point& c, std::int64_t bits);

  /// Does one iteration. |z| must be below 80.
  void step();
  /// Works with `bits` from here on, but never more than the constructor was given.
  void set_precision(std::int64_t bits);
  /// The current z: to a double's precision, as double-doubles, and in full.
  [[nodiscard]] ComplexExp value() const;
  [[nodiscard]] LongComplex long_value() const;
  [[nodiscard]] Point point() const;

 private:
  [[nodiscard]] std::size_t digits_for(std::int64_t bits) const;

  int digit_bits_;
  std::size_t most_digits_;
  /// The number of digits in use. Digit i has the weight 2^(−i × digit_bits), and unused digits are 0.
  std::size_t count_;
  std::array<Buffer<double>, 2> z_;  ///< The digits of z's real part, and of its imaginary part.
  std::array<Buffer<double>, 2> c_;
  std::map<std::size_t, FourierSquare> squares_;  ///< The transforms made so far, by their length.
};

}  // namespace mandelreel
