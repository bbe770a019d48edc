// One `Step` (a reflection, a power and another reflection) for vectors, both in plain doubles and by perturbation.
//
// `FoldedMap` (map-inl.h) holds a `VectorStep` for each of a formula's steps. In `take`, z and c are a sample's own
// values. In `perturb` they are offsets from those of the reference orbit, whose value is Z. d is the derivative of z
// by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_STEPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_STEPS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_STEPS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_STEPS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/derivative-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// `z` with the sign of each part changed where that part of `signs` has its sign bit set.
HWY_INLINE ComplexVec flipped(ComplexVec z, ComplexVec signs) {
  return {hn::Xor(z.re, signs.re), hn::Xor(z.im, signs.im)};
}
HWY_INLINE Jacobian flipped(const Jacobian& d, ComplexVec signs) { return {flipped(d.x, signs), flipped(d.y, signs)}; }

/// A `Reflection` as sign bits, so that every formula runs the same instructions.
struct SignMasks {
  Complex folded;   ///< The sign bit is set in each part whose absolute value is taken.
  Complex negated;  ///< The sign bit is set in each part that is then negated.

  explicit SignMasks(const Reflection& reflection)
      : folded{reflection.abs_x ? -0.0 : 0.0, reflection.abs_y ? -0.0 : 0.0},
        negated{reflection.neg_x ? -0.0 : 0.0, reflection.neg_y ? -0.0 : 0.0} {}

  /// The sign bits that the reflection flips in z.
  [[nodiscard]] HWY_INLINE ComplexVec flips(ComplexVec z) const {
    return flipped(ComplexVec{hn::And(z.re, all(folded.re)), hn::And(z.im, all(folded.im))}, all(negated));
  }

  /// Reflects an offset from `reference`. |X + x| − |X| is ±x on the reference's side of the fold (the axis X + x = 0),
  /// and ±(2X + x) beyond it, so nothing cancels.
  HWY_INLINE void reflect(Complex reference, ComplexVec& z, Jacobian& d) const {
    const ComplexVec signs = flips(all(reference) + z);
    const ComplexVec own = flips(all(reference));
    const auto part = [](Vec offset, Vec sign, Vec own_sign, double twice) HWY_ATTR {
      const hn::RebindToUnsigned<Tag> bits;
      const Mask same_side = hn::RebindMask(tag, hn::BitCast(bits, sign) == hn::BitCast(bits, own_sign));
      return hn::Xor(hn::IfThenElse(same_side, offset, offset + all(twice)), sign);
    };
    z = {part(z.re, signs.re, own.re, 2 * reference.re), part(z.im, signs.im, own.im, 2 * reference.im)};
    d = flipped(d, signs);
  }
};

/// The reference orbit's values for one perturbed step, and the scales of the numbers in that step.
struct ReferenceStep {
  Complex z;        ///< The reference's Z, scaled as the offsets are before the step.
  Complex power;    ///< The power of the reflected Z, scaled as the offsets are after the step.
  Complex base;     ///< Z after the first reflection, scaled as the whole values Z + z are.
  double to_whole;  ///< The factor from the offsets' scale to that of the whole values.
  double gain;      ///< The factor that puts the power's offset in the scale after the step.
};

/// A `Step` with its reflections prepared for vectors.
struct VectorStep {
  Step step;
  SignMasks before{step.before};
  SignMasks after{step.after};
  bool ends_with_power = step.after == Reflection{};

  /// Takes the step in plain doubles. Without `Fused` it rounds as a textbook's loop does. `drift` is what a step adds
  /// to d.
  template <bool Fused>
  HWY_INLINE void take(ComplexVec& z, Jacobian& d, ComplexVec c, const Jacobian& drift) const {
    const ComplexVec signs = before.flips(z);
    const ComplexVec base = flipped(z, signs);
    d = flipped(d, signs);
    if (Fused && HWY_LIKELY(step.power == 2 && ends_with_power)) {
      const ComplexVec slope = base + base;
      d = {mul_add(slope, d.x, drift.x), mul_add(slope, d.y, drift.y)};
      z = {mul_add(base.re + base.im, base.re - base.im, c.re), mul_add(slope.re, base.im, c.im)};
      return;
    }
    ComplexVec one_below = base;
    for (int i = 2; i < step.power; ++i) one_below = one_below * base;
    const ComplexVec slope = one_below * all(step.power);
    const ComplexVec power = Fused ? one_below * base
                                   : ComplexVec{one_below.re * base.re - one_below.im * base.im,
                                                one_below.re * base.im + one_below.im * base.re};
    const ComplexVec late_signs = after.flips(power);
    d = {flipped(slope * d.x, late_signs) + drift.x, flipped(slope * d.y, late_signs) + drift.y};
    z = flipped(power, late_signs) + c;
  }

  /// Takes the step for offsets from `reference`. Without `Rescaled`, `to_whole` and `gain` are taken to be 1.
  template <bool Rescaled>
  HWY_INLINE void perturb(const ReferenceStep& reference, ComplexVec& z, Jacobian& d, ComplexVec c,
                          const Jacobian& drift) const {
    before.reflect(reference.z, z, d);
    const ComplexVec base = all(reference.base);
    const ComplexVec w = (Rescaled ? z * all(reference.to_whole) : z) + base;
    ComplexVec secant = base + w;
    ComplexVec slope = w;
    ComplexVec base_power = base;
    for (int i = 2; i < step.power; ++i) {
      base_power = base_power * base;
      secant = mul_add(secant, w, base_power);
      slope = slope * w;
    }
    z = (Rescaled ? secant * all(reference.gain) : secant) * z;
    slope = slope * all(Rescaled ? step.power * reference.gain : step.power);
    if (ends_with_power) {
      d = {mul_add(slope, d.x, drift.x), mul_add(slope, d.y, drift.y)};
    } else {
      d = {slope * d.x, slope * d.y};
      after.reflect(reference.power, z, d);
      d = {d.x + drift.x, d.y + drift.y};
    }
    z = z + c;
  }
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
