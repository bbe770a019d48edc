// Which type stands for a formula. The reference, its table and the kernels all ask here.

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

template <class Use>
auto with_map(const Formula& formula, const Use& use) {
  return formula.power == 2 ? use(Quadratic{}) : use(Multibrot{formula.power});
}

/// f(Z + z) − f(Z) + c, with w = Z + z.
template <class Map>
HWY_INLINE ComplexVec perturbed_step(const Map& map, ComplexVec reference, ComplexVec w, ComplexVec z, ComplexVec c) {
  return mul_add(map.secant(reference, w), z, c);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
