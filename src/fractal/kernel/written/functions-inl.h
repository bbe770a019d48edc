// The complex functions, on SIMD vectors, with which the kernel interprets formulas that the user typed as expressions.
//
// `Op`, in fractal/written/graph.h, says what each computes. z is any complex number.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "fractal/kernel/common/derivative-inl.h"
#include "fractal/written/graph.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// 1 / z. The result is not finite for z = 0.
HWY_INLINE ComplexVec reciprocal(ComplexVec z) {
  const hn::RebindToSigned<Tag> bits;
  // Scaling by a power of two near 1 / |z| keeps |z|² within range.
  const auto exponent = hn::And(hn::BitCast(bits, size(z)), hn::Set(bits, std::int64_t{0x7ff} << 52));
  const Vec scale = hn::BitCast(tag, hn::Set(bits, std::int64_t{0x7fe} << 52) - exponent);
  const ComplexVec unit = z * scale;
  return conj(unit) * (scale / norm(unit));
}

HWY_INLINE ComplexVec signed_by(ComplexVec z, ComplexVec by) {
  const auto part = [](Vec x, Vec sign) HWY_ATTR { return hn::Xor(x, hn::IfThenElseZero(sign < all(0.0), all(-0.0))); };
  return {part(z.re, by.re), part(z.im, by.im)};
}

HWY_INLINE ComplexVec crossing(ComplexVec z, ComplexVec reference) {
  const ComplexVec along = signed_by(z, reference);
  return {hn::Abs(z.re) - along.re, hn::Abs(z.im) - along.im};
}

HWY_INLINE ComplexVec masked(ComplexVec z, ComplexVec by) { return choose(by.re == all(0.0), all(Complex{}), z); }

/// The result of an operation for which `is_stepwise` holds.
HWY_INLINE ComplexVec stepped(Op op, ComplexVec z) {
  if (op == Op::floor) return {hn::Floor(z.re), all(0.0)};
  const Mask holds = op == Op::below ? z.re < all(0.0) : op == Op::at_most ? z.re <= all(0.0) : size(z) == all(0.0);
  return {hn::IfThenElseZero(holds, all(1.0)), all(0.0)};
}

HWY_INLINE ComplexVec nonzero(ComplexVec z) { return {hn::IfThenElse(size(z) == all(0.0), all(0x1p-900), z.re), z.im}; }

/// The polynomial in x with the coefficients ±1 / k!, for k from `First` in steps of `Stride`, lowest first. With a
/// stride of 2 their signs alternate.
template <int First, int Stride, std::size_t Count>
HWY_INLINE Vec taylor_sum(Vec x) {
  static constexpr auto coefficients = [] {
    std::array<double, Count> terms{};
    double factorial = 1;
    for (int k = 0, i = 0; i < static_cast<int>(Count); factorial *= ++k) {
      if (k != First + i * Stride) continue;
      terms[static_cast<std::size_t>(i)] = (Stride == 2 && i % 2 == 1 ? -1 : 1) / factorial;
      ++i;
    }
    return terms;
  }();
  Vec sum = all(coefficients.back());
  for (std::size_t k = Count - 1; k-- > 0;) sum = mul_add(sum, x, all(coefficients[k]));
  return sum;
}

/// Adding this rounds a number to a whole one, which is left in the sum's lowest bits.
constexpr double rounder = 0x1.8p52;

/// e^x for |x| up to 705.
HWY_INLINE Vec real_exponential(Vec x) {
  const hn::RebindToSigned<Tag> bits;
  const Vec rounded = mul_add(x, all(std::numbers::log2e), all(rounder));
  const Vec doublings = rounded - all(rounder);
  const Vec rest = neg_mul_add(doublings, all(0x1.a39ef35793c76p-33), neg_mul_add(doublings, all(0x1.62e42feep-1), x));
  return taylor_sum<0, 1, 14>(rest) *
         hn::BitCast(tag, hn::ShiftLeft<52>(hn::BitCast(bits, rounded) + hn::Set(bits, 1023)));
}

/// cos x + i sin x for |x| up to 10⁶. The two share their reduction to the nearest quarter turn.
HWY_INLINE ComplexVec turned_by(Vec x) {
  const hn::RebindToSigned<Tag> bits;
  const Vec rounded = mul_add(x, all(2 / std::numbers::pi), all(rounder));
  const Vec quarters = rounded - all(rounder);
  const Vec rest = neg_mul_add(quarters, all(0x1.0b4611a626331p-34), neg_mul_add(quarters, all(0x1.921fb544p0), x));
  const Vec cosine = taylor_sum<0, 2, 9>(rest * rest);
  const Vec sine = taylor_sum<1, 2, 8>(rest * rest) * rest;
  const auto count = hn::BitCast(bits, rounded);
  const Mask odd = hn::RebindMask(tag, hn::TestBit(count, hn::Set(bits, 1)));
  const Vec sign = hn::And(hn::BitCast(tag, hn::ShiftLeft<62>(count)), all(-0.0));
  return {hn::Xor(hn::IfThenElse(odd, hn::Neg(sine), cosine), sign), hn::Xor(hn::IfThenElse(odd, cosine, sine), sign)};
}

/// e^z. The result is not finite once the real part of z reaches 705.
HWY_INLINE ComplexVec exponential(ComplexVec z) {
  constexpr double greatest_angle = 1e6;
  constexpr double greatest_exponent = 705;
  const Vec modulus =
      hn::IfThenElse(z.re < all(greatest_exponent),
                     hn::IfThenElseZero(z.re > all(-greatest_exponent), real_exponential(z.re)), all(HUGE_VAL));
  const Mask usual = hn::Abs(z.im) <= all(greatest_angle);
  ComplexArray<lanes> turned;
  // The product with 0 passes on what is not finite.
  turned.set(0, turned_by(hn::IfThenElse(usual, z.im, z.im * all(0.0))));
  const Mask vast = hn::AndNot(usual, hn::And(hn::Abs(z.im) < all(HUGE_VAL), hn::Abs(z.re) < all(greatest_exponent)));
  if (HWY_UNLIKELY(any(vast))) {
    std::array<double, lanes> angles;
    store(z.im, angles.data());
    for_each_lane(bits_of(vast), [&](std::size_t i) {
      turned.set(i, Complex{std::cos(angles[i]), std::sin(angles[i])});
    });
  }
  return turned.vector(0) * modulus;
}

/// e^z, given e^−z.
HWY_INLINE ComplexVec opposite_exponential(ComplexVec z, ComplexVec opposite) {
  const Vec modulus = real_exponential(hn::Clamp(z.re, all(-705.0), all(705.0)));
  return conj(opposite) * modulus * hn::IfThenElse(z.re < all(705.0), modulus, all(HUGE_VAL));
}

HWY_INLINE ComplexVec capped_exponential(ComplexVec z) {
  // The square of the result stays within range.
  const Vec cap = all(300.0);
  return exponential(choose(hn::Abs(z.re) > cap, ComplexVec{hn::CopySign(cap, z.re), all(0.0)}, z));
}

/// The principal square root, for z other than 0.
HWY_INLINE ComplexVec square_root(ComplexVec z) {
  const Vec z_size = size(z);
  const Vec modulus = hn::Sqrt(norm(z * (all(1.0) / z_size))) * z_size;
  const Vec larger = hn::Sqrt((modulus + hn::Abs(z.re)) * all(0.5));
  const Vec smaller = hn::Abs(z.im) * all(0.5) / larger;
  const Mask left = z.re < all(0.0);
  return signed_by({hn::IfThenElse(left, smaller, larger), hn::IfThenElse(left, larger, smaller)}, {all(0.0), z.im});
}

/// The principal value of the natural logarithm, for z other than 0.
HWY_INLINE ComplexVec logarithm(ComplexVec z) {
  const Vec x = hn::Abs(z.re);
  const Vec y = hn::Abs(z.im);
  const Vec ratio = hn::Min(x, y) / hn::Max(x, y);
  const Vec in_octant = hn::Atan(tag, ratio);
  const Vec in_quadrant = hn::IfThenElse(y > x, all(std::numbers::pi / 2) - in_octant, in_octant);
  const Vec in_half = hn::IfThenElse(z.re < all(0.0), all(std::numbers::pi) - in_quadrant, in_quadrant);
  // The last term is 0, but passes on what is not finite.
  return {mul_add(hn::Log1p(tag, ratio * ratio), all(0.5), hn::Log(tag, hn::Max(x, y))) + size(z) * all(0.0),
          hn::IfThenElse(z.im < all(0.0), hn::Neg(in_half), in_half)};
}

/// The size of argument below which the perturbations of exp and log use Taylor series. Above it, direct subtraction
/// cancels at most 13 bits.
constexpr double taylor_reach = 0x1p-6;

/// z² times the polynomial with these coefficients, lowest first.
template <std::size_t Count>
HWY_INLINE ComplexVec series_from_square(ComplexVec z, const std::array<double, Count>& coefficients) {
  ComplexVec sum = all(Complex{coefficients.back(), 0});
  for (std::size_t k = Count - 1; k-- > 0;) sum = mul_add(sum, z, all(Complex{coefficients[k], 0}));
  return sum * (z * z);
}

HWY_INLINE ComplexVec exp_rest(ComplexVec z) {
  constexpr std::array terms{1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040};
  const ComplexVec near = series_from_square(z, terms);
  const Mask far = size(z) > all(taylor_reach);
  return any(far) ? choose(far, exponential(z) - all(Complex{1, 0}) - z, near) : near;
}

/// `Op::log_offset`, or with `Rest` `Op::log_rest`. Where z is small, `base` and `base` (1 + z) are taken to lie on the
/// same side of the branch cut.
template <bool Rest>
HWY_INLINE ComplexVec log_offset(ComplexVec z, ComplexVec base) {
  constexpr std::array terms{-1.0 / 2, 1.0 / 3, -1.0 / 4, 1.0 / 5, -1.0 / 6, 1.0 / 7, -1.0 / 8, 1.0 / 9};
  const ComplexVec rest = series_from_square(z, terms);
  const ComplexVec near = Rest ? rest : rest + z;
  const Mask far = size(z) > all(taylor_reach);
  if (!any(far)) return near;
  const ComplexVec unit = base * (all(1.0) / size(base));
  const ComplexVec whole = logarithm(mul_add(unit, z, unit)) - logarithm(unit);
  return choose(far, Rest ? whole - z : whole, near);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
