#pragma once

#include <vector>

#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"

namespace mandelreel {

/// The fast path of `ExactOrbit` for z² + c: fixed point in signed 27-bit digits, whose products
/// add up in vector registers without carries. `bits` counts from the binary point.
class DigitOrbit {
 public:
  static constexpr int digit_bits = 27;
  /// Beyond this `FourierOrbit` is faster. Columns would fit in 64 bits up to 13,000.
  static constexpr std::int64_t max_bits = 8'000;

  DigitOrbit(const Point& z, const Point& c, std::int64_t bits);

  /// Needs |z| below 8000.
  void step();
  void set_precision(std::int64_t bits);
  [[nodiscard]] ComplexExp value() const;
  [[nodiscard]] LongComplex long_value() const;
  [[nodiscard]] Point point() const;

  /// Digit i has the weight 2^(−27 i). Zeros on both sides let vectors read past the ends.
  struct Digits {
    static constexpr std::size_t margin = 32;
    std::vector<std::int32_t> padded;

    explicit Digits(std::size_t count) : padded(count + 2 * margin) {}
    [[nodiscard]] std::int32_t* data() { return padded.data() + margin; }
    [[nodiscard]] const std::int32_t* data() const { return padded.data() + margin; }
  };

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
