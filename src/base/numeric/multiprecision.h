#pragma once
// The bridge to Boost.Multiprecision. Boost is slow to compile, so only files in `numeric` include this header.

#include <boost/multiprecision/gmp.hpp>
#include <boost/multiprecision/mpfr.hpp>

#include "base/numeric/decimal.h"

namespace mandelreel {

using BigInteger = boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;

/// mantissa × 10^exponent, with no factor of ten left in the mantissa.
struct Decimal::Digits {
  BigInteger mantissa;
  std::int64_t exponent = 0;
};

/// An MPFR float that carries its own precision, in bits. Boost's operators take their precision from one setting that
/// every thread shares, so arithmetic calls MPFR on `raw()` instead.
class BigFloat {
 public:
  explicit BigFloat(std::int64_t bits) { mpfr_set_prec(raw(), bits); }
  BigFloat(const Decimal& value, std::int64_t bits);
  explicit BigFloat(const FloatExp& value);

  [[nodiscard]] mpfr_ptr raw() { return value_.backend().data(); }
  [[nodiscard]] mpfr_srcptr raw() const { return value_.backend().data(); }

  [[nodiscard]] FloatExp float_exp() const;
  [[nodiscard]] Decimal decimal(std::int64_t significant) const;

 private:
  boost::multiprecision::mpfr_float value_;
};

}  // namespace mandelreel
