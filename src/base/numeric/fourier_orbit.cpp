#include "base/numeric/fourier_orbit.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/numeric/fourier_orbit.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Rounds the first `count` columns of a square, adds c, and carries twice (three times for digits under 17 bits). That
/// leaves each digit's magnitude at most 0.54 times the base.
void carry_columns(double* columns, const double* c, std::size_t count, std::size_t length, int digit_bits) {
  const hn::CappedTag<double, FourierSquare::block> doubles;
  // Adding and subtracting this rounds to a whole number.
  const auto shift = hn::Set(doubles, 0x1.8p52);
  const auto scale = hn::Set(doubles, 1.0 * FourierSquare::block / static_cast<double>(length));
  const auto base = hn::Set(doubles, pow2(digit_bits));
  const auto per_base = hn::Set(doubles, pow2(-digit_bits));
  for (std::size_t i = 0; i < count; i += hn::Lanes(doubles))
    hn::StoreU(hn::MulAdd(hn::LoadU(doubles, columns + i), scale, shift) - shift + hn::LoadU(doubles, c + i), doubles,
               columns + i);
  std::fill(columns + count, columns + length, 0.0);
  for (int round = 0; round < 2 + (digit_bits < 17 ? 1 : 0); ++round) {
    for (std::size_t i = 0; i < count; i += hn::Lanes(doubles)) {
      const auto carry_of = [&](auto column) HWY_ATTR { return hn::MulAdd(column, per_base, shift) - shift; };
      const auto own = hn::LoadU(doubles, columns + i);
      hn::StoreU(hn::NegMulAdd(carry_of(own), base, own) + carry_of(hn::LoadU(doubles, columns + i + 1)), doubles,
                 columns + i);
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(carry_columns);

namespace {

/// The widest digit, in bits, for which no column of the square can exceed 2⁴⁸. The transforms get such a column right
/// to well within ½.
int digit_bits_for(std::int64_t bits) {
  int digit_bits = 18;
  while (static_cast<double>(bits) / digit_bits * pow2(2 * digit_bits - 1) > 0x1p48) --digit_bits;
  return digit_bits;
}

}  // namespace

/// The digits needed for `bits`, including the whole part and guard digits for the columns that are left out.
std::size_t FourierOrbit::digits_for(std::int64_t bits) const {
  return static_cast<std::size_t>((std::max<std::int64_t>(bits, 54) + 40) / digit_bits_) + 2;
}

FourierOrbit::FourierOrbit(const Point& z, const Point& c, std::int64_t bits)
    : digit_bits_(digit_bits_for(bits)), most_digits_(digits_for(bits)), count_(most_digits_) {
  const auto digits_of = [&](const Decimal& value) {
    Buffer<double> digits(FourierSquare::length_for(2 * most_digits_));
    digits.fill(0);
    std::ranges::copy(value.signed_digits(digit_bits_, most_digits_), digits.begin());
    return digits;
  };
  z_ = {digits_of(z.re), digits_of(z.im)};
  c_ = {digits_of(c.re), digits_of(c.im)};
}

void FourierOrbit::step() {
  const std::size_t length = FourierSquare::length_for(2 * count_);
  squares_.try_emplace(length, length).first->second.square(z_[0].data(), z_[1].data());
  for (std::size_t part = 0; part < 2; ++part)
    HWY_DYNAMIC_DISPATCH(carry_columns)(z_[part].data(), c_[part].data(), count_, length, digit_bits_);
}

void FourierOrbit::set_precision(std::int64_t bits) {
  const std::size_t wanted = std::min(digits_for(bits), most_digits_);
  for (; count_ > wanted; --count_) z_[0][count_ - 1] = z_[1][count_ - 1] = 0;
  count_ = wanted;
}

ComplexExp FourierOrbit::value() const {
  constexpr std::size_t significant = 6;
  std::size_t first = 0;
  while (first < count_ && z_[0][first] == 0 && z_[1][first] == 0) ++first;
  Complex leading;
  for (std::size_t k = first + significant; k-- > first;)
    leading = leading * pow2(-digit_bits_) + Complex{z_[0][k], z_[1][k]};
  return ComplexExp(leading, -digit_bits_ * static_cast<std::int64_t>(first));
}

LongComplex FourierOrbit::long_value() const {
  const auto sum = [&](const Buffer<double>& digits) {
    constexpr std::size_t significant = 10;
    const auto first = static_cast<std::size_t>(
        std::find_if(digits.begin(), digits.begin() + count_, [](double digit) { return digit != 0; }) -
        digits.begin());
    DoubleDouble total;
    for (std::size_t k = first + significant; k-- > first;)
      total = total + DoubleDouble{digits[k] * pow2(-digit_bits_ * static_cast<std::int64_t>(k))};
    return total;
  };
  return {sum(z_[0]), sum(z_[1])};
}

Point FourierOrbit::point() const {
  const auto part = [&](const Buffer<double>& digits) {
    std::vector<std::int32_t> whole(count_);
    for (std::size_t i = 0; i < count_; ++i) whole[i] = static_cast<std::int32_t>(digits[i]);
    return Decimal::from_signed_digits(digit_bits_, whole);
  };
  return {part(z_[0]), part(z_[1])};
}

}  // namespace mandelreel
#endif
