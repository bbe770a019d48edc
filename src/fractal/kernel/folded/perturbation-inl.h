// Perturbation, as in analytic/perturbation-inl.h: a group's samples share a place on the reference, and an exponent.
// Derivatives are matrices, and an error counts in the direction in which they are thinnest.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_PERTURBATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_PERTURBATION_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_PERTURBATION_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_PERTURBATION_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>

#include "fractal/kernel/folded/context-inl.h"
#include "fractal/kernel/stepped/group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using FoldedGroup = SteppedGroup<FoldedOrbit>;

/// Takes up to `most` steps, for as long as a running bound on the offsets shows that none needs rebasing or
/// rescaling. A fold brings no two points further apart, so the bound is that of the power. False if it took none.
inline bool walk(FoldedContext& tile, FoldedGroup& group, std::size_t most) {
  if (group.unit != 0) return false;
  const double c_bound = pow2(static_cast<std::int64_t>(group.log_c) + 1);
  const std::size_t width = group.width();
  ReferenceStep reference{.c_factor = tile.c_factor(0), .drift = tile.plain_drift};
  double bound = group.z_size;
  std::size_t taken = 0;
  for (std::size_t phase = group.phase; taken < most; ++taken, phase = tile.after(phase)) {
    const FoldedOrbit::Rounded& point = group.orbit->rounded(group.m + taken);
    const double modulus = abs(point.z);
    const double furthest = modulus + bound;
    if (!(modulus > 2 * bound + least_walked_reference && bound > least_unscaled_offset)) break;
    // A whole count ends at the first step beyond the escape radius, which must be seen.
    if (tile.wholes && taken > 0 && furthest * furthest > tile.escape_norm) break;
    const VectorStep step = tile.steps[phase];
    bound *= step.step.power * furthest;
    for (int i = 2; i < step.step.power; ++i) bound *= furthest;
    bound += c_bound;
    reference.z = point.z;
    reference.power = point.power;
    reference.base = step.step.before(point.z);
    for (std::size_t i = 0; tile.detailed && i < width; i += lanes)
      group.accumulate(tile, i, group.values.z.vector(i) + all(point.z), norm(group.values.d(i)));
    for (std::size_t i = 0; i < width; i += lanes) {
      ComplexVec z = group.values.z.vector(i);
      Jacobian d = group.values.d(i);
      step.perturb<false>(reference, z, d, group.c.vector(i));
      group.values.set(i, z, d);
    }
  }
  group.move_on(tile, taken, taken * cost::folded_step);
  group.walks += taken > 0 ? 1 : 0;
  return taken > 0;
}

/// One step that is right for a reference and offsets of any size.
inline void careful_step(FoldedContext& tile, FoldedGroup& group) {
  assert(!group.at_end());
  const VectorStep& step = tile.steps[group.phase];
  const StepValues step_values = group.orbit->step_values(group.m);
  const ComplexExp whole = step_values.z.whole();
  const auto whole_unit = static_cast<std::int64_t>(group.log_whole(whole));
  const std::int64_t gain = (step.step.power - 1) * whole_unit;
  const std::int64_t unit = unit_for(std::max(group.log_z() + static_cast<double>(gain), group.log_c));
  // A part that is too large for the offsets' unit only has to stay out of their reach.
  const auto in_unit = [](const PartsExp& z, std::int64_t of) {
    const auto part = [&](const FloatExp& x) {
      return x.mantissa * pow2(std::min<std::int64_t>(x.exponent - of, 1000));
    };
    return Complex{part(z.re), part(z.im)};
  };
  const ReferenceStep reference{in_unit(step_values.z, group.unit),
                                in_unit(step_values.power, unit),
                                step.step.before.slope(step_values.z.signs())(whole.narrow(whole_unit)),
                                pow2(group.unit - whole_unit),
                                pow2(gain + group.unit - unit),
                                tile.c_factor(unit),
                                tile.drift(unit)};
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    ComplexVec z = group.values.z.vector(i);
    Jacobian d = group.values.d(i);
    if (tile.detailed) {
      // The accumulators of a very small value depend on its direction alone.
      constexpr std::int64_t least_unit = -100;
      const double shown = pow2(std::max(whole_unit, least_unit));
      group.accumulate(tile, i, (z * all(reference.to_whole) + all(whole.narrow(whole_unit))) * all(shown),
                       norm(d * all(reference.to_whole * shown)));
    }
    step.perturb<true>(reference, z, d, group.c.vector(i));
    group.values.set(i, z, d);
  }
  group.unit = unit;
  group.move_on(tile, 1, 2 * cost::folded_step);
}

/// Moves the group along its reference by the cheapest means.
inline void advance(FoldedContext& tile, FoldedGroup& group) {
  if (take_bla(tile, group) == nullptr) {
    constexpr std::size_t stride = BlaTable::shortest;
    // Large offsets have no BLAs to stop for. They stop where a hybrid starts again, to go on in plain doubles.
    const std::size_t stop = group.is_large() && group.phase != 0 ? group.m + tile.steps.size() - group.phase
                                                                  : (group.m + stride - 1) / stride * stride + 1;
    if (!walk(tile, group, std::min(stop, group.orbit->last()) - group.m)) careful_step(tile, group);
  }
  group.measure();
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
