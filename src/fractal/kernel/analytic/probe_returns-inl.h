// The probes of a series (test points on the rim of a disc; see series/probes-inl.h) skip the steps after a pass near 0
// by a return map (return_step-inl.h), all by the same one.
//
// `PowerProbeMover` (probe_moves-inl.h) calls `take_return_map`. common/group-inl.h defines the letters z, w, d, m and
// `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_RETURNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_RETURNS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_RETURNS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_RETURNS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/return_step-inl.h"
#include "fractal/kernel/series/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// `none`: the probes are too far from 0 for any map. `refused`: no map that they tried was accurate enough.
enum class MapOutcome { taken, none, refused };

/// Whether the probes' d point so much the same way that d has no zero in their disc, and is least on its rim.
HWY_INLINE bool d_has_no_zero(const ProbeValues& probes) {
  constexpr double least_agreement = 0.2;  // Within about 76° of their mean direction.
  Complex sum;
  for (std::size_t i = 0; i < probe_count; ++i) sum = sum + probes.d.one(i);
  if (!(extent(sum) > least_d(probes) * probe_count / 4)) return false;
  for (std::size_t i = 0; i < probe_count; i += lanes) {
    const ComplexVec turned = probes.d.vector(i) * all(conj(sum) * (1 / extent(sum)));
    if (any(turned.re <= size(turned) * all(least_agreement))) return false;
  }
  return true;
}

/// Takes the probes through one map if it is accurate enough throughout their disc, and returns whether it is.
template <class Power>
HWY_INLINE bool try_return_map(AnalyticMap<Power>& tile, PowerProbes& probes, const ReturnMap& given) {
  using Step = ReturnStep<Power, probe_count>;
  if (probes.steps + static_cast<double>(given.steps) > tile.limit) return false;
  const TileReturnMap map(given, tile.map.power(), tile.log_greatest_c());
  ProbeValues values;
  const Vec factor = all(pow2(probes.unit - map.unit));
  for (std::size_t i = 0; i < probe_count; i += lanes)
    values.set(i, probes.z.vector(i) * factor, probes.d.vector(i) * factor);
  const Step step(
      tile, map, values, [&]() -> const auto& { return probes.c; });
  tile.effort.steps += (cost::return_visit + step.effort()) * probe_count;
  const Vec allowed = allowed_error(all(probes.budget));
  Vec error = all(0.0);
  for (std::size_t first = 0; first < probe_count; first += Step::together * lanes) {
    ReturnInput in[Step::together];
    ReturnResult out[Step::together];
    for (std::size_t v = 0; v < Step::together; ++v)
      in[v] = step.input(values.z.vector(first + v * lanes), values.d.vector(first + v * lanes));
    step.apply(first, in, out);
    for (std::size_t v = 0; v < Step::together; ++v) {
      if (!hn::AllTrue(tag, hn::And(in[v].size <= all(step.reach()), out[v].error < allowed))) return false;
      error = hn::Max(error, out[v].error);
      values.set(first + v * lanes, out[v].z, out[v].d);
    }
  }
  if (!d_has_no_zero(values)) return false;
  probes.unit = unit_for(rough_log2(greatest_z(values)) + static_cast<double>(given.unit));
  const Vec to_unit = all(pow2(given.unit - probes.unit));
  for (std::size_t i = 0; i < probe_count; i += lanes)
    probes.set(i, values.z.vector(i) * to_unit, values.d.vector(i) * to_unit);
  probes.budget -= greatest(error);
  probes.walks = 1;
  probes.move_on(tile, given.steps, 0);
  probes.measure();
  return true;
}

/// Takes probes at the start of the critical orbit through the longest map that suits them, or a shorter one.
template <class Power>
HWY_NOINLINE MapOutcome take_return_map(AnalyticMap<Power>& tile, PowerProbes& probes) {
  const auto unit = static_cast<double>(probes.unit);
  const double largest = probes.greatest_of([&](std::size_t i) HWY_ATTR { return modulus_bound(probes.z.vector(i)); });
  std::size_t number =
      tile.returns.map_for(largest == 0 ? -HUGE_VAL : rough_log2(largest) + unit, rough_log2(least_d(probes)) + unit);
  if (number == ReturnQueue::none) return MapOutcome::none;
  constexpr int most_tries = 2;
  for (int tries = 0; tries < most_tries && number != ReturnQueue::none;
       ++tries, number = tile.returns.shorter_than(number)) {
    if (try_return_map(tile, probes, tile.returns.map(number))) return MapOutcome::taken;
  }
  return MapOutcome::refused;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
