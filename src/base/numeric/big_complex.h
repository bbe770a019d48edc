#pragma once

#include <memory>

#include "base/numeric/decimal.h"
#include "base/numeric/step.h"

namespace mandelreel {

class BigFloat;

/// A complex number in multiprecision, which is cheap to copy. A result has the lesser of its operands' precisions.
class BigComplex {
 public:
  BigComplex() = default;  ///< Holds no value, and may only be assigned to.
  BigComplex(const Point& point, std::int64_t bits);
  BigComplex(const ComplexExp& value, std::int64_t bits);
  /// The result has the precision of `re`.
  BigComplex(const BigFloat& re, const BigFloat& im);
  static BigComplex pi(std::int64_t bits);

  [[nodiscard]] BigComplex with_bits(std::int64_t bits) const;
  /// False after a division by zero or an overflow. A part that is not finite converts to 0.
  [[nodiscard]] bool is_finite() const;
  /// The value rounded to a double's precision, with a separate exponent for the real and the imaginary part.
  [[nodiscard]] PartsExp parts() const;
  [[nodiscard]] ComplexExp value() const { return parts().whole(); }
  [[nodiscard]] Point point() const;

  friend BigComplex operator+(const BigComplex& a, const BigComplex& b);
  friend BigComplex operator-(const BigComplex& a, const BigComplex& b);
  friend BigComplex operator*(const BigComplex& a, const BigComplex& b);

  // The same results, in this number's own memory where no copy shares that. Neither operand may be this number.
  void set_sum(const BigComplex& a, const BigComplex& b);
  void set_difference(const BigComplex& a, const BigComplex& b);
  void set_product(const BigComplex& a, const BigComplex& b);
  /// Multiplies the real part by `re` and the imaginary part by `im`, each of which is 1, 0 or −1.
  [[nodiscard]] BigComplex signed_parts(int re, int im) const;
  /// The real part, rounded down.
  [[nodiscard]] BigComplex real_floor() const;
  [[nodiscard]] BigComplex reciprocal() const;
  [[nodiscard]] BigComplex exp() const;
  /// The principal natural logarithm, which is not finite at 0.
  [[nodiscard]] BigComplex log() const;
  /// The principal square root.
  [[nodiscard]] BigComplex sqrt() const;

 private:
  struct Parts;
  explicit BigComplex(std::shared_ptr<Parts> parts) : parts_(std::move(parts)) {}
  /// Parts that no copy shares, with the precision of a result of a and b.
  Parts& own_parts(const BigComplex& a, const BigComplex& b);

  std::shared_ptr<Parts> parts_;
};

}  // namespace mandelreel
