// The *map* z² + c: the SIMD arithmetic of one step, with and without perturbation, which reference orbits and kernels
// use. d is the derivative of z by the sample's position.

#if defined(MANDELREEL_FRACTAL_FORMULA_QUADRATIC_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_FORMULA_QUADRATIC_INL_H
#undef MANDELREEL_FRACTAL_FORMULA_QUADRATIC_INL_H
#else
#define MANDELREEL_FRACTAL_FORMULA_QUADRATIC_INL_H
#endif

#include <hwy/highway.h>

#include "base/numeric/any_orbit.h"
#include "fractal/formula/complex_vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

struct Quadratic {
  [[nodiscard]] static constexpr int power() { return 2; }

  /// Calls `use` with this map. `MultibrotOf` has the same member, which makes its power a compile-time constant.
  template <class Use>
  HWY_INLINE void unrolled(const Use& use) const {
    use(*this);
  }

  /// Calls `use` with a multiprecision orbit of this map that starts at `z` and has a precision of `bits`.
  template <class Use>
  static auto with_exact_orbit(const Point& z, const Point& c, std::int64_t bits, const Use& use) {
    return with_orbit(z, c, 2, bits, use);
  }

  /// How many steps from inside the escape radius keep |z|² within a double.
  [[nodiscard]] static constexpr int unchecked_steps() { return mandelreel::unchecked_steps(2); }

  [[nodiscard]] static HWY_INLINE ComplexVec next(ComplexVec z, ComplexVec c) {
    return {mul_add(z.re + z.im, z.re - z.im, c.re), mul_add(z.re + z.re, z.im, c.im)};
  }

  /// Takes one step of z and of its derivative: d ← 2 z d + `drift`. Without `Fused`, z is rounded as in the textbook
  /// loop, so that whole iteration counts agree exactly with that loop's.
  template <bool Fused>
  static HWY_INLINE void step(ComplexVec& z, ComplexVec& d, ComplexVec c, ComplexVec drift) {
    d = mul_add(slope(z), d, drift);
    z = Fused ? next(z, c) : ComplexVec{z.re * z.re - z.im * z.im + c.re, (z.re + z.re) * z.im + c.im};
  }

  /// The derivative of `next` by z.
  [[nodiscard]] static HWY_INLINE ComplexVec slope(ComplexVec z) { return z + z; }
  [[nodiscard]] static ComplexExp slope(const ComplexExp& z) { return slope_at(z, 2); }

  /// (w² − Z²) / (w − Z), where Z is the reference and w = Z + z the sample.
  [[nodiscard]] static HWY_INLINE ComplexVec secant(ComplexVec reference, ComplexVec w) { return reference + w; }

  /// An upper bound on |`secant`| when neither |Z| nor |w| exceeds `modulus`.
  [[nodiscard]] static double steepest(double modulus) { return 2 * modulus; }

  /// `perturbed_step`, arranged for the shortest chain of dependent operations.
  [[nodiscard]] static HWY_INLINE ComplexVec quick_perturbed_step(ComplexVec reference, ComplexVec /*w*/, ComplexVec z,
                                                                  ComplexVec c) {
    const ComplexVec sum = reference + reference + z;
    return {mul_add(sum.re, z.re, c.re) - sum.im * z.im, mul_add(sum.re, z.im, c.im) + sum.im * z.re};
  }
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
