#pragma once

#include <array>
#include <map>

#include "base/buffer.h"
#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"
#include "base/numeric/fourier_square.h"

namespace mandelreel {

/// The fast path of `ExactOrbit` for z² + c at many thousands of bits. z is a polynomial whose coefficients are its
/// complex digits, so a step is one square of that. The digits are short enough for it to round to the exact one.
/// `bits` counts from the binary point.
class FourierOrbit {
 public:
  FourierOrbit(const Point& z, const Point& c, std::int64_t bits);

  /// Needs |z| below 80.
  void step();
  void set_precision(std::int64_t bits);
  [[nodiscard]] ComplexExp value() const;
  [[nodiscard]] LongComplex long_value() const;
  [[nodiscard]] Point point() const;

 private:
  [[nodiscard]] std::size_t digits_for(std::int64_t bits) const;

  int digit_bits_;
  std::size_t most_digits_;
  std::size_t count_;  ///< Digits in use. Digit i has the weight 2^(−i × digit_bits), and those after them are 0.
  std::array<Buffer<double>, 2> z_;  ///< The real parts, and the imaginary.
  std::array<Buffer<double>, 2> c_;
  std::map<std::size_t, FourierSquare> squares_;  ///< By length.
};

}  // namespace mandelreel
