#include "base/numeric/big_complex.h"

#include "base/numeric/multiprecision.h"

namespace mandelreel {

struct BigComplex::Parts {
  BigFloat re;
  BigFloat im;

  explicit Parts(std::int64_t precision) : re(precision), im(precision) {}
  Parts(const Point& point, std::int64_t precision) : re(point.re, precision), im(point.im, precision) {}
  [[nodiscard]] std::int64_t bits() const { return mpfr_get_prec(re.raw()); }

  /// `fill(re, im)` sets the parts of a new number.
  static BigComplex made(std::int64_t precision, const auto& fill) {
    auto parts = std::make_shared<Parts>(precision);
    fill(parts->re.raw(), parts->im.raw());
    return BigComplex(std::move(parts));
  }
};

BigComplex::BigComplex(const Point& point, std::int64_t bits) : parts_(std::make_shared<Parts>(point, bits)) {}

BigComplex::BigComplex(const ComplexExp& value, std::int64_t bits)
    : BigComplex(Parts::made(bits, [&](mpfr_ptr re, mpfr_ptr im) {
        for (const auto& [part, mantissa] : {std::pair{re, value.mantissa.re}, {im, value.mantissa.im}}) {
          mpfr_set_d(part, mantissa, MPFR_RNDN);
          mpfr_mul_2si(part, part, value.is_zero() ? 0 : as_long(value.exponent), MPFR_RNDN);
        }
      })) {}

BigComplex::BigComplex(const BigFloat& re, const BigFloat& im)
    : BigComplex(Parts::made(mpfr_get_prec(re.raw()), [&](mpfr_ptr x, mpfr_ptr y) {
        mpfr_set(x, re.raw(), MPFR_RNDN);
        mpfr_set(y, im.raw(), MPFR_RNDN);
      })) {}

BigComplex BigComplex::pi(std::int64_t bits) {
  return Parts::made(bits, [](mpfr_ptr re, mpfr_ptr im) {
    mpfr_const_pi(re, MPFR_RNDN);

    mpfr_set_zero(im, 1);
  });
}

BigComplex BigComplex::with_bits(std::int64_t bits) const {
  return Parts::made(bits, [&](mpfr_ptr re, mpfr_ptr im) {
    mpfr_set(re, parts_->re.raw(), MPFR_RNDN);
    mpfr_set(im, parts_->im.raw(), MPFR_RNDN);
  });
}

bool BigComplex::is_finite() const {
  return mpfr_number_p(parts_->re.raw()) != 0 && mpfr_number_p(parts_->im.raw()) != 0;
}
PartsExp BigComplex::parts() const { return {parts_->re.float_exp(), parts_->im.float_exp()}; }

Point BigComplex::point() const {
  const std::int64_t digits = parts_->bits() * 3 / 10 + 2;
  return {parts_->re.decimal(digits), parts_->im.decimal(digits)};
}

BigComplex::Parts& BigComplex::own_parts(const BigComplex& a, const BigComplex& b) {
  const std::int64_t bits = std::min(a.parts_->bits(), b.parts_->bits());
  if (parts_.use_count() != 1 || parts_->bits() != bits) parts_ = std::make_shared<Parts>(bits);
  return *parts_;
}

void BigComplex::set_sum(const BigComplex& a, const BigComplex& b) {
  Parts& sum = own_parts(a, b);
  mpfr_add(sum.re.raw(), a.parts_->re.raw(), b.parts_->re.raw(), MPFR_RNDN);
  mpfr_add(sum.im.raw(), a.parts_->im.raw(), b.parts_->im.raw(), MPFR_RNDN);
}

void BigComplex::set_difference(const BigComplex& a, const BigComplex& b) {
  Parts& difference = own_parts(a, b);
  mpfr_sub(difference.re.raw(), a.parts_->re.raw(), b.parts_->re.raw(), MPFR_RNDN);
  mpfr_sub(difference.im.raw(), a.parts_->im.raw(), b.parts_->im.raw(), MPFR_RNDN);
}

void BigComplex::set_product(const BigComplex& a, const BigComplex& b) {
  const Parts& x = *a.parts_;
  const Parts& y = *b.parts_;
  Parts& product = own_parts(a, b);
  if (mpfr_zero_p(x.im.raw()) != 0) {
    mpfr_mul(product.re.raw(), x.re.raw(), y.re.raw(), MPFR_RNDN);
    mpfr_mul(product.im.raw(), x.re.raw(), y.im.raw(), MPFR_RNDN);
    return;
  }
  mpfr_fmms(product.re.raw(), x.re.raw(), y.re.raw(), x.im.raw(), y.im.raw(), MPFR_RNDN);
  if (&x != &y) return void(mpfr_fmma(product.im.raw(), x.re.raw(), y.im.raw(), x.im.raw(), y.re.raw(), MPFR_RNDN));
  mpfr_mul(product.im.raw(), x.re.raw(), x.im.raw(), MPFR_RNDN);
  mpfr_mul_2ui(product.im.raw(), product.im.raw(), 1, MPFR_RNDN);
}

BigComplex operator+(const BigComplex& a, const BigComplex& b) {
  BigComplex sum;
  sum.set_sum(a, b);
  return sum;
}

BigComplex operator-(const BigComplex& a, const BigComplex& b) {
  BigComplex difference;
  difference.set_difference(a, b);
  return difference;
}

BigComplex operator*(const BigComplex& a, const BigComplex& b) {
  BigComplex product;
  product.set_product(a, b);
  return product;
}

BigComplex BigComplex::signed_parts(int re, int im) const {
  return Parts::made(parts_->bits(), [&](mpfr_ptr x, mpfr_ptr y) {
    mpfr_mul_si(x, parts_->re.raw(), re, MPFR_RNDN);
    mpfr_mul_si(y, parts_->im.raw(), im, MPFR_RNDN);
  });
}

BigComplex BigComplex::real_floor() const {
  return Parts::made(parts_->bits(), [&](mpfr_ptr re, mpfr_ptr im) {
    mpfr_floor(re, parts_->re.raw());
    mpfr_set_zero(im, 1);
  });
}

BigComplex BigComplex::reciprocal() const {
  return Parts::made(parts_->bits(), [&](mpfr_ptr re, mpfr_ptr im) {
    mpfr_fmma(im, parts_->re.raw(), parts_->re.raw(), parts_->im.raw(), parts_->im.raw(), MPFR_RNDN);
    mpfr_div(re, parts_->re.raw(), im, MPFR_RNDN);
    mpfr_div(im, parts_->im.raw(), im, MPFR_RNDN);
    mpfr_neg(im, im, MPFR_RNDN);
  });
}

BigComplex BigComplex::exp() const {
  // The sine of a vast angle would take as many digits of π.
  constexpr std::int64_t log_greatest_angle = 1100;
  return Parts::made(parts_->bits(), [&](mpfr_ptr re, mpfr_ptr im) {
    if (parts().im.exponent > log_greatest_angle) return mpfr_set_nan(re);
    BigFloat size(parts_->bits());
    mpfr_exp(size.raw(), parts_->re.raw(), MPFR_RNDN);
    mpfr_sin_cos(im, re, parts_->im.raw(), MPFR_RNDN);
    mpfr_mul(re, re, size.raw(), MPFR_RNDN);
    mpfr_mul(im, im, size.raw(), MPFR_RNDN);
  });
}

BigComplex BigComplex::log() const {
  return Parts::made(parts_->bits(), [&](mpfr_ptr re, mpfr_ptr im) {
    mpfr_hypot(re, parts_->re.raw(), parts_->im.raw(), MPFR_RNDN);
    mpfr_log(re, re, MPFR_RNDN);
    // A point on the branch cut takes the angle +π, whatever the sign of its zero imaginary part.
    mpfr_set(im, parts_->im.raw(), MPFR_RNDN);
    if (mpfr_zero_p(im) != 0) mpfr_set_zero(im, 1);
    mpfr_atan2(im, im, parts_->re.raw(), MPFR_RNDN);
  });
}

BigComplex BigComplex::sqrt() const {
  return Parts::made(parts_->bits(), [&](mpfr_ptr re, mpfr_ptr im) {
    // The larger part comes from a sum in which nothing cancels, and the other from their product.
    const bool is_left = mpfr_sgn(parts_->re.raw()) < 0;
    mpfr_hypot(re, parts_->re.raw(), parts_->im.raw(), MPFR_RNDN);
    (is_left ? mpfr_sub : mpfr_add)(re, re, parts_->re.raw(), MPFR_RNDN);
    mpfr_div_2ui(re, re, 1, MPFR_RNDN);
    mpfr_sqrt(re, re, MPFR_RNDN);
    mpfr_zero_p(re) != 0 ? mpfr_set_zero(im, 1) : void(mpfr_div(im, parts_->im.raw(), re, MPFR_RNDN));
    mpfr_div_2ui(im, im, 1, MPFR_RNDN);
    if (!is_left) return;
    mpfr_swap(re, im);
    mpfr_abs(re, re, MPFR_RNDN);
    if (mpfr_sgn(parts_->im.raw()) < 0) mpfr_neg(im, im, MPFR_RNDN);
  });
}

}  // namespace mandelreel
