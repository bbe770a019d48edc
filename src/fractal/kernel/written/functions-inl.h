// The complex functions, on SIMD vectors, with which the kernel interprets formulas that the user typed as expressions.
//
// `VectorArithmetic`, in offsets-inl.h, calls `reciprocal`, `exponential` and `logarithm`. z is any complex number.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_FUNCTIONS_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "fractal/kernel/common/derivative-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Applies a scalar function of two doubles to each lane.
template <class Function>
HWY_INLINE Vec lane_by_lane(Vec x, Vec y, const Function& function) {
  std::array<double, lanes> first;
  std::array<double, lanes> second;
  store(x, first.data());
  store(y, second.data());
  for (std::size_t i = 0; i < lanes; ++i) first[i] = function(first[i], second[i]);
  return load(first.data());
}

/// 1 / z. The result is not finite for z = 0.
HWY_INLINE ComplexVec reciprocal(ComplexVec z) {
  const Vec per_size = all(1.0) / size(z);
  const ComplexVec unit = z * per_size;
  return conj(unit) * (per_size / norm(unit));
}

/// e^z. The result is not finite once the real part of z reaches 705.
HWY_INLINE ComplexVec exponential(ComplexVec z) {
  // Highway's sine, cosine and exponential are accurate up to these arguments.
  constexpr double greatest_angle = 30'000;
  constexpr double greatest_exponent = 705;
  const Vec modulus = hn::IfThenElse(z.re < all(greatest_exponent),
                                     hn::Exp(tag, hn::Clamp(z.re, all(-800.0), all(greatest_exponent))), all(HUGE_VAL));
  if (HWY_UNLIKELY(any(hn::Abs(z.im) > all(greatest_angle))))
    return ComplexVec{lane_by_lane(z.im, z.im, [](double x, double) { return std::cos(x); }),
                      lane_by_lane(z.im, z.im, [](double x, double) { return std::sin(x); })} *
           modulus;
  const Mask known = hn::Abs(z.im) <= all(greatest_angle);
  const Vec angle = hn::IfThenElseZero(known, z.im);
  return ComplexVec{hn::Cos(tag, angle), hn::Sin(tag, angle)} * hn::IfThenElse(known, modulus, z.im);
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

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
