// The probes of a series (test points on the rim of a disc; see series/probes-inl.h) skip the steps after a pass near 0
// by a return map (return_step-inl.h), all by the same one.
//
// `PowerProbeMover` (probe_moves-inl.h) has a `ProbeReturns`. common/group-inl.h defines the letters z, w, d, m and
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

enum class MapOutcome {
  taken,
  none,        ///< The probes are too far from 0 for any map.
  inexact,     ///< The map is not accurate enough for the probes.
  meets_zero,  ///< d may have a zero in the disc, near which the map's error would move samples too far.
};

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

/// Takes the probes through one map if it is accurate enough throughout their disc, and otherwise changes nothing.
template <class Power>
HWY_NOINLINE MapOutcome take_return_map(AnalyticMap<Power>& tile, PowerProbes& probes, const TileReturnMap& map) {
  const ReturnMap& given = map.map;
  using Step = ReturnStep<Power, probe_count>;
  if (probes.steps + static_cast<double>(given.steps) > tile.limit) return MapOutcome::inexact;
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
    Value out[Step::together];
    for (std::size_t v = 0; v < Step::together; ++v)
      in[v] = step.input(values.z.vector(first + v * lanes), values.d.vector(first + v * lanes));
    step.apply(first, in, out);
    for (std::size_t v = 0; v < Step::together; ++v) {
      const Vec moved = step.error(in[v].size, modulus_floor(out[v].d));
      if (!hn::AllTrue(tag, hn::And(in[v].size <= all(step.reach()), moved < allowed))) return MapOutcome::inexact;
      error = hn::Max(error, moved);
      values.set(first + v * lanes, out[v].z, out[v].d);
    }
  }
  if (!d_has_no_zero(values)) return MapOutcome::meets_zero;
  probes.unit = unit_for(rough_log2(greatest_z(values)) + static_cast<double>(given.unit));
  const Vec to_unit = all(pow2(given.unit - probes.unit));
  for (std::size_t i = 0; i < probe_count; i += lanes)
    probes.set(i, values.z.vector(i) * to_unit, values.d.vector(i) * to_unit);
  probes.budget -= greatest(error);
  probes.walks = 1;
  probes.move_on(tile, given.steps, 0);
  probes.measure();
  return MapOutcome::taken;
}

/// Chooses and takes the return maps of one square's probes.
template <class Power>
class ProbeReturns {
 public:
  explicit ProbeReturns(AnalyticMap<Power>& tile) : tile_(tile) {}

  /// Whether the probes may try a map at this step. They wait a while after one was inexact.
  [[nodiscard]] bool is_due(double steps) const { return steps >= not_before_; }
  /// How many times in a row the probes have taken the same map again.
  [[nodiscard]] int repeats() const { return repeats_; }

  /// Takes probes at the start of the critical orbit through the longest map that suits them, or else a shorter one.
  HWY_INLINE MapOutcome take(PowerProbes& probes) {
    const auto unit = static_cast<double>(probes.unit);
    const double largest =
        probes.greatest_of([&](std::size_t i) HWY_ATTR { return modulus_bound(probes.z.vector(i)); });
    const std::size_t number = tile_.returns.map_for(largest == 0 ? -HUGE_VAL : rough_log2(largest) + unit,
                                                     rough_log2(least_d(probes)) + unit);
    if (number == ReturnQueue::none) return MapOutcome::none;
    MapOutcome outcome = take(probes, number);
    if (outcome != MapOutcome::inexact) return outcome;
    if (const std::size_t shorter = tile_.returns.shorter_than(number); shorter != ReturnQueue::none)
      outcome = take(probes, shorter);
    if (outcome == MapOutcome::inexact) not_before_ = probes.steps + (pause_ *= 2);
    return outcome;
  }

 private:
  HWY_INLINE MapOutcome take(PowerProbes& probes, std::size_t number) {
    const ReturnMap& map = tile_.returns.map(number);
    repeats_ = last_ && &last_->map == &map ? repeats_ + 1 : 0;
    if (repeats_ == 0) last_.emplace(map, tile_.map.power(), tile_.returns.log_c());
    return take_return_map(tile_, probes, last_.value());
  }

  AnalyticMap<Power>& tile_;
  std::optional<TileReturnMap> last_;
  int repeats_ = 0;
  double not_before_ = 0;
  double pause_ = ReturnTable::shortest;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
