#pragma once

#include <vector>

#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"

namespace mandelreel {

/// Iterates z ← z² + c in multiprecision, for reference orbits, faster than the general `ExactOrbit`. Numbers are fixed
/// point in signed 27-bit digits, whose products add up in vector registers without carries. `bits` counts bits after
/// the binary point.
class DigitOrbit {
 public:
  static constexpr int digit_bits = 27;
  /// The highest precision, in bits, at which to use this class: above it `FourierOrbit` is faster. The hard limit is
  /// 13,000 bits, beyond which a column (the sum of the digit products of one weight) could overflow its 64 bits.
  static constexpr std::int64_t max_bits = 8'000;

  DigitOrbit(const Point& z, const Point& c, std::int64_t bits);

  /// Does one iteration. |z| must be below 8000, or z² may overflow the one digit that holds the whole part, and z is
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
  std::size_t most_digits_;  ///< The number of digits at the constructor's precision.
  State state_;
};

}  // namespace mandelreel
