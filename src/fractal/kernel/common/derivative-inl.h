// The two kinds of derivative d, of z by the position in samples. An analytic map's is a `Complex`, and any other map's
// a 2×2 `Matrix`. The stages of the kernel are written once for both, with the operations here.
//
// z is an orbit's value or its offset from a reference orbit. An error e in z is the same as moving the sample by e /
// |d| sample spacings, which is how every stage judges its precision.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_DERIVATIVE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_DERIVATIVE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_DERIVATIVE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_DERIVATIVE_INL_H
#endif

#include <hwy/highway.h>

#include <type_traits>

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
/// The mean squared length of the two derivatives, which equals |d|² where d is conformal.
HWY_INLINE Vec norm(const Jacobian& d) { return (norm(d.x) + norm(d.y)) * all(0.5); }
HWY_INLINE Vec area(const Jacobian& d) { return hn::Abs(neg_mul_add(d.x.im, d.y.re, d.x.re * d.y.im)); }

/// Whether an error of `least` in z, in the worst direction, could move the sample by a whole sample spacing.
HWY_INLINE Mask thinner_than(ComplexVec d, Vec least) { return size(d) < least; }
HWY_INLINE Mask thinner_than(const Jacobian& d, Vec least) {
  // The area of a d beyond the second bound may be all rounding error, and such a d is taken not to be thin.
  const Vec d_size = size(d);
  return hn::And(area(d) <= least * d_size, d_size < least * all(Stretch::max_factor));
}

/// The matrix `a` applied to z, plus c.
HWY_INLINE ComplexVec mul_add(const Jacobian& a, ComplexVec z, ComplexVec c) {
  return {mul_add(a.y.re, z.im, mul_add(a.x.re, z.re, c.re)), mul_add(a.y.im, z.im, mul_add(a.x.im, z.re, c.im))};
}

HWY_INLINE ComplexVec operator*(const Jacobian& a, ComplexVec z) { return mul_add(a, z, all(Complex{})); }
HWY_INLINE Jacobian mul_add(const Jacobian& a, const Jacobian& d, const Jacobian& c) {
  return {mul_add(a, d.x, c.x), mul_add(a, d.y, c.y)};
}
HWY_INLINE Jacobian choose(Mask mask, const Jacobian& yes, const Jacobian& no) {
  return {choose(mask, yes.x, no.x), choose(mask, yes.y, no.y)};
}

/// The *leverage*, |z| / |d| in the worst direction: how many sample spacings an error as large as z would move a
/// sample.
HWY_INLINE Vec leverage(ComplexVec z, ComplexVec d) {
  return size(z) / (size(d) + all(std::numeric_limits<double>::min()));
}
HWY_INLINE Vec leverage(ComplexVec z, const Jacobian& d) {
  const Vec d_size = size(d);
  const Vec per_size = all(1.0) / d_size;
  const Vec thinness = hn::Max(area(d * per_size), all(1 / Stretch::max_factor));
  const Mask known = hn::And(d_size > all(0x1p-1000), d_size < all(0x1p1000));
  return hn::IfThenElseZero(known, size(z) * per_size / thinness);
}

/// Whether a value of this size has less leverage than `most`.
HWY_INLINE Mask leverage_below(Vec z_size, ComplexVec d, double most) { return z_size < size(d) * all(most); }
HWY_INLINE Mask leverage_below(Vec z_size, const Jacobian& d, double most) {
  // d is divided by |z| first, so that products of its parts do not underflow.
  return hn::Not(thinner_than(d * (all(1.0) / z_size), all(1 / most)));
}

/// Matrices in memory, laid out for `Jacobian`.
template <std::size_t Count>
struct JacobianArray {
  ComplexArray<Count> x;
  ComplexArray<Count> y;

  [[nodiscard]] HWY_INLINE Jacobian vector(std::size_t i) const { return {x.vector(i), y.vector(i)}; }
  [[nodiscard]] HWY_INLINE Matrix one(std::size_t i) const { return {x.one(i), y.one(i)}; }

  HWY_INLINE void set(std::size_t i, const auto& value) {
    x.set(i, value.x);
    y.set(i, value.y);
  }
};

template <class Derivative>
constexpr bool is_conformal = std::is_same_v<Derivative, Complex>;
/// The type that holds a derivative for each lane of a vector.
template <class Derivative>
using VectorOf = std::conditional_t<is_conformal<Derivative>, ComplexVec, Jacobian>;
/// The type that holds `Count` derivatives in memory.
template <class Derivative, std::size_t Count>
using ArrayOf = std::conditional_t<is_conformal<Derivative>, ComplexArray<Count>, JacobianArray<Count>>;

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
