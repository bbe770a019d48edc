#pragma once

#include <vector>

#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"

namespace mandelreel {

/// Iterates z ← z² + c in multiprecision, as a fast path for `ExactOrbit`. Numbers are fixed point in signed 27-bit
/// digits, whose products add up in vector registers without carries. `bits` counts bits after the binary point.
class DigitOrbit {
 public:
  static constexpr int digit_bits = 27;
  /// Above this precision `FourierOrbit` is faster. A column (the sum of the digit products of one weight) would fit in
  /// 64 bits up to a precision of 13,000 bits.
  static constexpr std::int64_t max_bits = 8'000;

  DigitOrbit(const Point& z, const Point& c, std::int64_t bits);

  /// Does one iteration. |z| must be below 8000.
  void step();
  /// Works with `bits` from here on, but never more than the constructor was given.
  void set_precision(std::int64_t bits);
  /// The current z: to a double's precision, as double-doubles, and in full.
  [[nodiscard]] ComplexExp value() const;
  [[nodiscard]] LongComplex long_value() const;
  [[nodiscard]] Point point() const;

  /// A real number in fixed point. Digit i has the weight 2^(−27 i). Zeros on both sides let vectors read past the
  /// ends.
  struct Digits {
    static constexpr std::size_t margin = 32;
    std::vector<std::int32_t> padded;

    explicit Digits(std::size_t count) : padded(count + 2 * margin) {}
    [[nodiscard]] std::int32_t* data() { return padded.data() + margin; }
    [[nodiscard]] const std::int32_t* data() const { return padded.data() + margin; }
  };

  /// The data that the vector code works on. z = x + iy, c = cx + i cy, and `sum` and `difference` are x + y and x − y.
  struct State {
    std::size_t count;  ///< Digits in use.
    Digits x, y, sum, difference, cx, cy;
    std::vector<std::int64_t> real_columns, cross_columns;  ///< (x + y)(x − y) and xy, before carrying.
  };

 private:
  std::size_t most_digits_;
  State state_;
};

}  // namespace mandelreel
