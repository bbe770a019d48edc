#include "base/numeric/multiprecision.h"

namespace mandelreel {

BigFloat::BigFloat(const Decimal& value, std::int64_t bits) : BigFloat(bits) {
  const auto& [mantissa, exponent] = value.digits();
  BigFloat scale(bits + 75);
  mpfr_ui_pow_ui(scale.raw(), 10, static_cast<unsigned long>(std::abs(exponent)), MPFR_RNDN);
  if (exponent < 0) mpfr_ui_div(scale.raw(), 1, scale.raw(), MPFR_RNDN);
  mpfr_mul_z(raw(), scale.raw(), mantissa.backend().data(), MPFR_RNDN);
}

BigFloat::BigFloat(const FloatExp& value) : BigFloat(53) {
  mpfr_set_d(raw(), value.mantissa, MPFR_RNDN);
  mpfr_mul_2si(raw(), raw(), as_long(value.exponent), MPFR_RNDN);
}

FloatExp BigFloat::float_exp() const {
  static_assert(GMP_NUMB_BITS == 64);
  if (mpfr_regular_p(raw()) == 0) return {};
  // Reading the top limb is several times quicker than mpfr_get_d_2exp, and an orbit does it at every step.
  const auto* limbs = static_cast<const mp_limb_t*>(mpfr_custom_get_significand(raw()));
  const auto top = static_cast<double>(static_cast<std::int64_t>(limbs[(mpfr_get_prec(raw()) - 1) / 64] >> 1));
  return FloatExp(mpfr_signbit(raw()) ? -top : top, mpfr_get_exp(raw()) - 63);
}

Decimal BigFloat::decimal(std::int64_t significant) const {
  if (mpfr_regular_p(raw()) == 0) return {};
  std::string text(static_cast<std::size_t>(significant) + 8, '\0');
  mpfr_exp_t point = 0;
  mpfr_get_str(text.data(), &point, 10, static_cast<std::size_t>(significant), raw(), MPFR_RNDN);
  Decimal::Digits digits{0, point - significant};
  mpz_set_str(digits.mantissa.backend().data(), text.c_str(), 10);
  return Decimal(std::move(digits));
}

}  // namespace mandelreel
