// Chooses the type that implements z^p + c: `Quadratic` or `Multibrot`. Reference orbits, BLA tables and kernels all
// choose here.

#if defined(MANDELREEL_FRACTAL_FORMULA_FORMULAS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_FORMULA_FORMULAS_INL_H
#undef MANDELREEL_FRACTAL_FORMULA_FORMULAS_INL_H
#else
#define MANDELREEL_FRACTAL_FORMULA_FORMULAS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/formula/multibrot-inl.h"
#include "fractal/formula/quadratic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Calls `use` with the map for the formula's power, and returns its result.
template <class Use>
auto with_map(const Formula& formula, const Use& use) {
  return formula.power() == 2 ? use(Quadratic{}) : use(Multibrot{formula.power()});
}

/// One step of perturbation: f(Z + z) − f(Z) + c, where Z is `reference`, z and c are offsets, and w = Z + z.
template <class Map>
HWY_INLINE ComplexVec perturbed_step(const Map& map, ComplexVec reference, ComplexVec w, ComplexVec z, ComplexVec c) {
  return mul_add(map.secant(reference, w), z, c);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
