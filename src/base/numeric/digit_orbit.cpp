#include "base/numeric/digit_orbit.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/numeric/digit_orbit.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t block = 16;

/// Stops the compiler from repeating an unaligned load at each use, which would halve the speed.
template <class Vector>
HWY_INLINE Vector in_register(Vector vector) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(vector.raw));
#endif
  return vector;
}

/// Columns `first` to `first + block` of a × b. One load of every other digit of b serves both an
/// even and an odd column.
HWY_INLINE void multiply_block(const std::int32_t* a, const std::int32_t* b, std::size_t first, std::size_t count,
                               std::int64_t* columns) {
  const hn::CappedTag<std::int32_t, block> narrow;
  constexpr std::size_t stride = std::max<std::size_t>(hn::MaxLanes(narrow), 2);
  constexpr std::size_t vectors = block / stride;
  const hn::CappedTag<std::int64_t, stride / 2> wide;
  hn::Vec<decltype(wide)> even[vectors], odd[vectors];
  for (std::size_t v = 0; v < vectors; ++v) even[v] = odd[v] = hn::Zero(wide);
  auto digit = hn::Zero(narrow);
  const std::size_t last = std::min(first + block, count);
#pragma GCC unroll 2
  for (std::size_t i = 0; i <= last; ++i) {
    const auto next_digit = hn::Set(narrow, a[i]);
#pragma GCC unroll 8
    for (std::size_t v = 0; v < vectors; ++v) {
      const auto digits = in_register(hn::LoadU(narrow, b + first + 1 + v * stride - i));
      even[v] += hn::MulEven(digit, digits);
      odd[v] += hn::MulEven(next_digit, digits);
    }
    digit = next_digit;
  }
  for (std::size_t v = 0; v < vectors; ++v) hn::StoreInterleaved2(even[v], odd[v], wide, columns + first + v * stride);
}

void step_digits(DigitOrbit::State& s) {
  constexpr int bits = DigitOrbit::digit_bits;
  constexpr std::int64_t half = std::int64_t{1} << (bits - 1);
  const std::size_t count = s.count;
  for (std::size_t first = 0; first < count; first += block) {
    multiply_block(s.sum.data(), s.difference.data(), first, count, s.real_columns.data());
    multiply_block(s.x.data(), s.y.data(), first, count, s.cross_columns.data());
  }
  std::int64_t carry_x = 0;
  std::int64_t carry_y = 0;
  for (std::size_t k = count; k-- > 0;) {
    const std::int64_t x = s.real_columns[k] + s.cx.data()[k] + half + carry_x;
    const std::int64_t y = 2 * s.cross_columns[k] + s.cy.data()[k] + half + carry_y;
    carry_x = x >> bits;
    carry_y = y >> bits;
    s.x.data()[k] = static_cast<std::int32_t>((x & (2 * half - 1)) - half);
    s.y.data()[k] = static_cast<std::int32_t>((y & (2 * half - 1)) - half);
  }
  const hn::CappedTag<std::int32_t, block> narrow;
  for (std::size_t k = 0; k < count; k += hn::Lanes(narrow)) {
    const auto x = hn::LoadU(narrow, s.x.data() + k);
    const auto y = hn::LoadU(narrow, s.y.data() + k);
    hn::StoreU(x + y, narrow, s.sum.data() + k);
    hn::StoreU(x - y, narrow, s.difference.data() + k);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {
namespace {

HWY_EXPORT(step_digits);

/// The digits needed for `bits`, including the whole part and two guard digits for the columns that products leave out.
std::size_t digits_for(std::int64_t bits) {
  return static_cast<std::size_t>(std::max<std::int64_t>(bits, 54) / DigitOrbit::digit_bits) + 4;
}

DigitOrbit::Digits digits_of(const Decimal& value, std::size_t count) {
  DigitOrbit::Digits digits(count);
  std::ranges::copy(value.signed_digits(DigitOrbit::digit_bits, count), digits.data());
  return digits;
}

}  // namespace

DigitOrbit::DigitOrbit(const Point& z, const Point& c, std::int64_t bits)
    : most_digits_(digits_for(bits)),
      state_{most_digits_,
             digits_of(z.re, most_digits_),
             digits_of(z.im, most_digits_),
             digits_of(z.re + z.im, most_digits_),
             digits_of(z.re - z.im, most_digits_),
             digits_of(c.re, most_digits_),
             digits_of(c.im, most_digits_),
             std::vector<std::int64_t>(most_digits_ + Digits::margin),
             std::vector<std::int64_t>(most_digits_ + Digits::margin)} {}

void DigitOrbit::step() { HWY_DYNAMIC_DISPATCH(step_digits)(state_); }

void DigitOrbit::set_precision(std::int64_t bits) {
  const std::size_t wanted = std::min(digits_for(bits), most_digits_);
  for (; state_.count > wanted; --state_.count) {
    for (Digits* digits : {&state_.x, &state_.y, &state_.sum, &state_.difference}) digits->data()[state_.count - 1] = 0;
  }
  state_.count = wanted;
}

ComplexExp DigitOrbit::value() const {
  const std::int32_t* x = state_.x.data();
  const std::int32_t* y = state_.y.data();
  std::size_t first = 0;
  while (first < state_.count && x[first] == 0 && y[first] == 0) ++first;
  Complex leading;
  for (std::size_t k = first + 4; k-- > first;) {
    leading = leading * pow2(-digit_bits) + Complex{static_cast<double>(x[k]), static_cast<double>(y[k])};
  }
  return ComplexExp(leading, -digit_bits * static_cast<std::int64_t>(first));
}

LongComplex DigitOrbit::long_value() const {
  const auto sum = [&](const std::int32_t* digits) {
    constexpr std::size_t significant = 6;
    std::size_t first = 0;
    while (first < state_.count && digits[first] == 0) ++first;
    DoubleDouble total;
    for (std::size_t k = first + significant; k-- > first;)
      total = total + DoubleDouble{digits[k] * pow2(-digit_bits * static_cast<std::int64_t>(k))};
    return total;
  };
  return {sum(state_.x.data()), sum(state_.y.data())};
}

Point DigitOrbit::point() const {
  const auto part = [&](const Digits& digits) {
    return Decimal::from_signed_digits(digit_bits, {digits.data(), state_.count});
  };
  return {part(state_.x), part(state_.y)};
}

}  // namespace mandelreel
#endif
