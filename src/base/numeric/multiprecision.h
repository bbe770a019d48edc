#pragma once
// The bridge to Boost.Multiprecision. Boost is slow to compile, so only files in `numeric` include this header.

#include <algorithm>
#include <boost/multiprecision/gmp.hpp>
#include <boost/multiprecision/mpfr.hpp>
#include <climits>

#include "base/numeric/decimal.h"

namespace mandelreel {

using BigInteger = boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;

/// mantissa × 10^exponent, with no factor of ten left in the mantissa.
struct Decimal::Digits {
  BigInteger mantissa;
  std::int64_t exponent = 0;
};

/// A precision or an exponent as MPFR takes it. On Windows a `long` has 32 bits, which is still beyond MPFR's range of
/// exponents, so what is clamped overflows or underflows as it would have.
inline long as_long(std::int64_t value) {
  return static_cast<long>(std::clamp<std::int64_t>(value, -LONG_MAX, LONG_MAX));
}

/// An MPFR float that carries its own precision, in bits. Boost's operators take their precision from one setting that
/// every thread shares, so arithmetic calls MPFR on `raw()` instead.
class BigFloat {
 public:
  /// Makes a number with a mantissa of `bits` bits. Its value is NaN until an MPFR call sets it.
  explicit BigFloat(std::int64_t bits) { mpfr_set_prec(raw(), as_long(bits)); }
  /// Rounds `value` to a mantissa of `bits` bits.
  BigFloat(const Decimal& value, std::int64_t bits);
  /// Holds `value` exactly, in a double's 53 bits.
  explicit BigFloat(const FloatExp& value);

  [[nodiscard]] mpfr_ptr raw() { return value_.backend().data(); }
  [[nodiscard]] mpfr_srcptr raw() const { return value_.backend().data(); }

  /// The value to a double's precision. NaN and infinity give 0.
  [[nodiscard]] FloatExp float_exp() const;
  /// The value rounded to `significant` significant decimal digits. NaN and infinity give 0.
  [[nodiscard]] Decimal decimal(std::int64_t significant) const;

 private:
  boost::multiprecision::mpfr_float value_;
};

}  // namespace mandelreel
