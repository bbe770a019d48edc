// Chooses the *map*, the object that does the arithmetic of z^p + c: `Quadratic` for p = 2, and otherwise `Multibrot`.
// Reference orbits, tables of bilinear approximations (BLAs) and kernels all get their map here.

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

/// One step of perturbation: returns a sample's next offset from the reference orbit, (Z + z)^p − Z^p + c. Z is
/// `reference`, that orbit's current value; z is the sample's offset from Z, and w = Z + z. c is the sample's c minus
/// the reference orbit's c.
template <class Map>
HWY_INLINE ComplexVec perturbed_step(const Map& map, ComplexVec reference, ComplexVec w, ComplexVec z, ComplexVec c) {
  return mul_add(map.secant(reference, w), z, c);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
