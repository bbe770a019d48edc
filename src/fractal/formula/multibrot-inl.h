// The SIMD arithmetic of z^p + c, for a power chosen at run time, which reference orbits and kernels use. `Quadratic`,
// in quadratic-inl.h, documents the members.

#if defined(MANDELREEL_FRACTAL_FORMULA_MULTIBROT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_FORMULA_MULTIBROT_INL_H
#undef MANDELREEL_FRACTAL_FORMULA_MULTIBROT_INL_H
#else
#define MANDELREEL_FRACTAL_FORMULA_MULTIBROT_INL_H
#endif

#include <hwy/highway.h>

#include "base/numeric/any_orbit.h"
#include "base/with_constant-inl.h"
#include "fractal/formula/complex_vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The map z^degree + c. `Degree` is `int`, or a `std::integral_constant` for a power known at compile time.
template <class Degree>
struct MultibrotOf {
  Degree degree;

  /// Calls `use` with this map. A power of 3, 4 or 5 becomes a compile-time constant, so that the loops unroll.
  template <class Use>
  HWY_INLINE void unrolled(const Use& use) const {
    with_constant<3, 4, 5>(
        degree, [&](auto power) __attribute__((always_inline)) HWY_ATTR { use(MultibrotOf<decltype(power)>{power}); });
  }

  [[nodiscard]] int power() const { return degree; }

  template <class Use>
  auto with_exact_orbit(const Point& z, const Point& c, std::int64_t bits, const Use& use) const {
    return with_orbit(z, c, degree, bits, use);
  }

  [[nodiscard]] int unchecked_steps() const { return mandelreel::unchecked_steps(degree); }

  [[nodiscard]] HWY_INLINE ComplexVec next(ComplexVec z, ComplexVec c) const { return mul_add(one_below(z), z, c); }

  template <bool Fused>
  HWY_INLINE void step(ComplexVec& z, ComplexVec& d, ComplexVec c, ComplexVec drift) const {
    const ComplexVec below = one_below(z);
    d = mul_add(below * all(degree), d, drift);
    z = mul_add(below, z, c);
  }

  [[nodiscard]] HWY_INLINE ComplexVec slope(ComplexVec z) const { return one_below(z) * all(degree); }
  [[nodiscard]] ComplexExp slope(const ComplexExp& z) const { return slope_at(z, degree); }

  [[nodiscard]] HWY_INLINE ComplexVec secant(ComplexVec reference, ComplexVec w) const {
    ComplexVec sum = reference + w;
    ComplexVec reference_power = reference;
    for (int i = 2; i < degree; ++i) {
      reference_power = reference_power * reference;
      sum = mul_add(sum, w, reference_power);
    }
    return sum;
  }

  [[nodiscard]] double steepest(double modulus) const { return steepest_slope(degree, modulus); }

  [[nodiscard]] HWY_INLINE ComplexVec quick_perturbed_step(ComplexVec reference, ComplexVec w, ComplexVec z,
                                                           ComplexVec c) const {
    return mul_add(secant(reference, w), z, c);
  }

 private:
  /// z^(p − 1).
  [[nodiscard]] HWY_INLINE ComplexVec one_below(ComplexVec z) const {
    ComplexVec product = z;
    for (int i = 2; i < degree; ++i) product = product * z;
    return product;
  }
};

using Multibrot = MultibrotOf<int>;

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
