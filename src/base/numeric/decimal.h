#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/numeric/floatexp.h"

namespace mandelreel {

/// An exact, immutable decimal of any length. A typed 0.1 is still 0.1 at a zoom of 1e5000,
/// which no binary precision chosen while parsing could promise.
class Decimal {
 public:
  struct Digits;
  static constexpr std::int64_t max_exponent = 10'000'000;

  Decimal();
  explicit Decimal(Digits digits);
  /// Rounds `value` to `significant` significant decimal digits.
  explicit Decimal(const FloatExp& value, int significant = 17);

  /// Reads `[+-]digits[.digits][e[+-]digits]`. Returns nothing for other text, or an exponent beyond ±`max_exponent`.
  static std::optional<Decimal> parse(std::string_view text);

  /// The inverse of `signed_digits`. The result has enough decimal places to resolve the last of `digits`.
  static Decimal from_signed_digits(int bits, std::span<const std::int32_t> digits);

  /// Every digit, as a plain decimal unless that would need a long run of zeros.
  [[nodiscard]] std::string text() const;
  /// Every digit, as `1.5e28`.
  [[nodiscard]] std::string scientific() const;
  [[nodiscard]] FloatExp float_exp() const;
  /// The value rounded to a double. It underflows to 0, and saturates instead of overflowing.
  [[nodiscard]] double narrow() const;
  [[nodiscard]] Decimal rounded(std::int64_t places) const;
  /// The number of digits after the decimal point, trailing zeros excluded.
  [[nodiscard]] std::int64_t places() const;
  /// The fractional part, in [0, 1], of this number divided by `unit`.
  [[nodiscard]] double fraction_of(const FloatExp& unit) const;
  /// The first `count` digits in base 2^bits, from the whole part down, each within half the base of 0.
  [[nodiscard]] std::vector<std::int32_t> signed_digits(int bits, std::size_t count) const;
  [[nodiscard]] const Digits& digits() const { return *digits_; }

  friend Decimal operator+(const Decimal& a, const Decimal& b);
  friend Decimal operator-(const Decimal& a, const Decimal& b);
  friend bool operator==(const Decimal& a, const Decimal& b);

 private:
  std::shared_ptr<const Digits> digits_;
};

/// A point of the complex plane, with exact decimal coordinates.
struct Point {
  Decimal re;
  Decimal im;

  [[nodiscard]] Complex narrow() const { return {re.narrow(), im.narrow()}; }
  /// Drops the digits that cannot be seen in a view `height` units high, even on a poster.
  [[nodiscard]] Point rounded_for(const FloatExp& height) const;

  friend bool operator==(const Point&, const Point&) = default;
};

Point operator+(const Point& point, const ComplexExp& offset);
/// The offset from `b` to `a`, subtracted exactly and then rounded to a double's precision.
ComplexExp operator-(const Point& a, const Point& b);

}  // namespace mandelreel
