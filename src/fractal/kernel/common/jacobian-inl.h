// The derivative of a map that is not analytic, beside the complex one of a map that is.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_JACOBIAN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_JACOBIAN_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_JACOBIAN_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_JACOBIAN_INL_H
#endif

#include <hwy/highway.h>

#include "base/numeric/stretch.h"
#include "fractal/formula/complex_vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The derivatives of z by the position, along a tile's rows and along its columns.
struct Jacobian {
  ComplexVec x;
  ComplexVec y;
};

HWY_INLINE Jacobian all(const Matrix& value) { return {all(value.x), all(value.y)}; }
HWY_INLINE Jacobian operator*(const Jacobian& d, Vec k) { return {d.x * k, d.y * k}; }
HWY_INLINE Vec size(const Jacobian& d) { return hn::Max(size(d.x), size(d.y)); }
/// |d|², if it were a complex number.
HWY_INLINE Vec norm(const Jacobian& d) { return (norm(d.x) + norm(d.y)) * all(0.5); }
HWY_INLINE Vec area(const Jacobian& d) { return hn::Abs(neg_mul_add(d.x.im, d.y.re, d.x.re * d.y.im)); }

/// Whether an error of `least`, in the worst direction, could be as much as moving the sample by its spacing.
HWY_INLINE Mask thinner_than(const Jacobian& d, Vec least) {
  // A larger one's area may be all rounding, and is no longer needed to show that.
  const Vec d_size = size(d);
  return hn::And(area(d) <= least * d_size, d_size < least * all(Stretch::max_factor));
}

/// a(z) + c.
HWY_INLINE ComplexVec mul_add(const Jacobian& a, ComplexVec z, ComplexVec c) {
  return {mul_add(a.y.re, z.im, mul_add(a.x.re, z.re, c.re)), mul_add(a.y.im, z.im, mul_add(a.x.im, z.re, c.im))};
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
