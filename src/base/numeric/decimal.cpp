#include "base/numeric/decimal.h"

#include <charconv>

#include "base/numeric/multiprecision.h"

namespace mandelreel {
namespace {

constexpr std::int64_t longest_zero_run = 20;

BigInteger power_of_ten(std::int64_t exponent) {
  BigInteger power;
  mpz_ui_pow_ui(power.backend().data(), 10, static_cast<unsigned long>(exponent));
  return power;
}

/// The mantissa that `digits` has when written with the lower exponent `exponent`.
BigInteger aligned(const Decimal::Digits& digits, std::int64_t exponent) {
  return digits.mantissa * power_of_ten(digits.exponent - exponent);
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& text, std::string_view any_of) {
  if (text.empty() || any_of.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

bool take_minus(std::string_view& text) { return !take(text, "+") && take(text, "-"); }

}  // namespace

Decimal::Decimal() {
  static const auto zero = std::make_shared<const Digits>();
  digits_ = zero;
}

Decimal::Decimal(Digits digits) {
  mpz_ptr mantissa = digits.mantissa.backend().data();
  if (digits.mantissa == 0) {
    digits.exponent = 0;
  } else {
    const BigInteger ten = 10;
    digits.exponent += static_cast<std::int64_t>(mpz_remove(mantissa, mantissa, ten.backend().data()));
  }
  digits_ = std::make_shared<const Digits>(std::move(digits));
}

Decimal::Decimal(const FloatExp& value, int significant) : Decimal(BigFloat(value).decimal(significant)) {}

std::optional<Decimal> Decimal::parse(std::string_view text) {
  const bool negative = take_minus(text);
  const std::string_view whole = take_digits(text);
  const std::string_view fraction = take(text, ".") ? take_digits(text) : "";
  std::int64_t exponent = 0;
  if (take(text, "eE")) {
    const bool below_one = take_minus(text);
    const std::string_view digits = take_digits(text);
    if (std::from_chars(digits.begin(), digits.end(), exponent).ec != std::errc{}) return std::nullopt;
    if (exponent > max_exponent) return std::nullopt;
    if (below_one) exponent = -exponent;
  }
  if (!text.empty() || (whole.empty() && fraction.empty())) return std::nullopt;
  Digits digits{0, exponent - std::ssize(fraction)};
  mpz_set_str(digits.mantissa.backend().data(), std::string(whole).append(fraction).c_str(), 10);
  if (negative) digits.mantissa = -digits.mantissa;
  return Decimal(std::move(digits));
}

std::string Decimal::text() const {
  std::string figures = abs(digits_->mantissa).str();
  const std::int64_t point = std::ssize(figures) + digits_->exponent;
  if (digits_->exponent > longest_zero_run || point < -longest_zero_run) return scientific();
  if (digits_->exponent >= 0) {
    figures.append(static_cast<std::size_t>(digits_->exponent), '0');
  } else if (point > 0) {
    figures.insert(static_cast<std::size_t>(point), 1, '.');
  } else {
    figures = "0." + std::string(static_cast<std::size_t>(-point), '0') + figures;
  }
  return (digits_->mantissa < 0 ? "-" : "") + figures;
}

std::string Decimal::scientific() const {
  std::string figures = abs(digits_->mantissa).str();
  const std::int64_t exponent = std::ssize(figures) - 1 + digits_->exponent;
  if (figures.size() > 1) figures.insert(1, 1, '.');
  return (digits_->mantissa < 0 ? "-" : "") + figures + 'e' + std::to_string(exponent);
}

FloatExp Decimal::float_exp() const { return BigFloat(*this, 53).float_exp(); }

double Decimal::narrow() const { return float_exp().narrow(); }

Decimal Decimal::rounded(std::int64_t places) const {
  if (digits_->exponent >= -places) return *this;
  const BigInteger unit = power_of_ten(-places - digits_->exponent);
  const BigInteger half = digits_->mantissa < 0 ? -unit / 2 : unit / 2;
  return Decimal(Digits{(digits_->mantissa + half) / unit, -places});
}

std::int64_t Decimal::places() const { return std::max<std::int64_t>(0, -digits_->exponent); }

double Decimal::fraction_of(const FloatExp& unit) const {
  BigFloat quotient(*this, 64 + std::max<std::int64_t>(0, float_exp().exponent - unit.exponent));
  mpfr_div(quotient.raw(), quotient.raw(), BigFloat(unit).raw(), MPFR_RNDN);
  mpfr_frac(quotient.raw(), quotient.raw(), MPFR_RNDN);
  const double fraction = quotient.float_exp().narrow();
  return fraction < 0 ? fraction + 1 : fraction;
}

std::vector<std::int32_t> Decimal::signed_digits(int bits, std::size_t count) const {
  BigFloat rest(*this, bits * static_cast<std::int64_t>(count + 1));
  std::vector<std::int32_t> digits(count);
  for (std::int32_t& digit : digits) {
    digit = static_cast<std::int32_t>(mpfr_get_si(rest.raw(), MPFR_RNDN));
    mpfr_sub_si(rest.raw(), rest.raw(), digit, MPFR_RNDN);
    mpfr_mul_2si(rest.raw(), rest.raw(), bits, MPFR_RNDN);
  }
  return digits;
}

Decimal Decimal::from_signed_digits(int bits, std::span<const std::int32_t> digits) {
  const std::int64_t precision = bits * (std::ssize(digits) + 1);
  BigFloat sum(Decimal(), precision);
  for (std::size_t i = digits.size(); i-- > 0;) {
    mpfr_mul_2si(sum.raw(), sum.raw(), -bits, MPFR_RNDN);
    mpfr_add_si(sum.raw(), sum.raw(), digits[i], MPFR_RNDN);
  }
  return sum.decimal(precision * 31 / 100 + 2);
}

Decimal operator+(const Decimal& a, const Decimal& b) {
  const std::int64_t exponent = std::min(a.digits().exponent, b.digits().exponent);
  return Decimal(Decimal::Digits{aligned(a.digits(), exponent) + aligned(b.digits(), exponent), exponent});
}

Decimal operator-(const Decimal& a, const Decimal& b) {
  return a + Decimal(Decimal::Digits{-b.digits().mantissa, b.digits().exponent});
}

bool operator==(const Decimal& a, const Decimal& b) {
  return a.digits().exponent == b.digits().exponent && a.digits().mantissa == b.digits().mantissa;
}

Point Point::rounded_for(const FloatExp& height) const {
  const auto places = static_cast<std::int64_t>(-log2(height) * std::numbers::ln2 / std::numbers::ln10) + 10;
  return {re.rounded(places), im.rounded(places)};
}

Point operator+(const Point& point, const ComplexExp& offset) {
  return {point.re + Decimal(FloatExp(offset.mantissa.re, offset.exponent)),
          point.im + Decimal(FloatExp(offset.mantissa.im, offset.exponent))};
}

ComplexExp operator-(const Point& a, const Point& b) {
  if (a == b) return {};
  return complex_exp_of((a.re - b.re).float_exp(), (a.im - b.im).float_exp());
}

}  // namespace mandelreel
