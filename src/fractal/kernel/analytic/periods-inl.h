// A shortcut for batches of perturbed samples. Around the nucleus of a minibrot, every sample rebases at the same step
// of every period, and going through the rebase queue would cost more than the period does. Such a batch stays
// together, and detects cycles against its own checkpoint, until its counts have grown by the factor
// `checkpoint_growth`.
//
// `BatchShortcuts` (shortcuts-inl.h) calls `rebase_in_place`, which calls `run_periods`. z and c are offsets from the
// reference, d is the derivative of z by the sample's position, and p is the power. A BLA skips steps as z ← A z + B c.
// common/group-inl.h explains a group's `m` and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERIODS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERIODS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERIODS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERIODS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/map-inl.h"
#include "fractal/kernel/common/cycles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Periods are repeated with no rescaling while every number stays between 2^−log_range and 2^log_range.
constexpr std::int64_t log_range = 64;
/// The most periods that are repeated before cancellation is looked for again.
constexpr double most_periods = 0x1p20;

/// A batch's offsets z from the reference orbit and their derivatives d, divided by 2^unit, when it began to run. Cycle
/// detection compares later values with these.
struct Checkpoint {
  ComplexArray<group_size> z;
  ComplexArray<group_size> d;
  std::int64_t unit;
  double n;  ///< The least count in the batch, in steps.

  /// The most steps for which the batch may stay out of the rebase queue.
  [[nodiscard]] double longest_stay() const { return n * (checkpoint_growth - 1); }

  /// The lanes of the vector at `i` that have returned to the checkpoint, as a bit mask of the group. `factor` converts
  /// the checkpoint to the current unit.
  [[nodiscard]] HWY_INLINE unsigned met_by(const CycleTest& cycle_test, std::size_t i, ComplexVec now_z,
                                           ComplexVec now_d, Vec factor) const {
    return bits_of(cycle_test.holds(now_z, now_d, z.vector(i) * factor, d.vector(i) * factor)) << i;
  }
};

/// Where one bilinear approximation (BLA) spans the whole reference, a period is z ← A z^p + (A + B) c + Z, with Z the
/// reference's last point. Repeats that in registers, for as long as the BLA is valid for every sample.
template <class Map>
HWY_INLINE void run_periods(AnalyticMap<Map>& tile, Batch& batch, const Checkpoint& checkpoint) {
  auto& group = batch.group;
  const ReferenceOrbit& orbit = *group.reference;
  if (orbit.last() < 2) return;
  const int power = tile.map.power();
  const double log_first = std::max(power * group.log_z(), group.log_c) + 1;
  // The nucleus is in view, and an error that is repeated in every period is no worse than one in c.
  // A sample that has rebased early may have a higher leverage than its distance from the nucleus.
  const double log_share =
      tile.log_rebased_leverage > 0
          ? std::min(tile.log_tolerance(), log_first_bla_error - log_leverage_of(tile, group, group))
          : tile.log_tolerance();
  const auto [whole, to] = orbit.longest_bla(1, {log_first, group.log_c, log_share, tile.error_budget});
  if (to != orbit.last() || whole == nullptr || tile.detailed) return;

  // Everything is held over 2^unit, in which z starts near 1.
  const auto unit = static_cast<std::int64_t>(group.log_z());
  const ComplexExp a(whole->a, whole->a_exponent + (power - 1) * unit);
  const ComplexExp by_c = ComplexExp(whole->a, whole->a_exponent) + ComplexExp(whole->b, whole->b_exponent);
  if (std::abs(a.exponent) > log_range || orbit.float_exp(to).exponent > unit + log_range) return;
  if (static_cast<double>(by_c.exponent - unit) + group.log_c > log_range) return;
  const Complex b = tile.julia ? Complex{} : by_c.narrow(unit - tile.axes.exponent);
  const ComplexVec gain = all(a.narrow());
  const ComplexVec drift = all(b * tile.axes.mantissa);
  const Vec reach = all(std::exp2(std::min(
      ((tile.error_budget ? whole->all_steps : whole->each_step).z + log_share - 1) / power - static_cast<double>(unit),
      log_range / 2.0)));
  const Vec factor = all(pow2(checkpoint.unit - unit));
  const CycleTest cycle_test = CycleTest::after(all(checkpoint.n + checkpoint.longest_stay()), tile.julia);

  constexpr std::size_t vectors = group_size / lanes;
  ComplexVec z[vectors], d[vectors], c[vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = group.z.vector(v * lanes) * all(pow2(group.unit - unit));
    d[v] = group.d.vector(v * lanes) * all(pow2(group.unit - unit));
    c[v] = mul_add(all(b), group.c.vector(v * lanes), all(orbit.float_exp(to).narrow(unit)));
  }
  const double stay = std::min(
      {checkpoint.longest_stay(), tile.limit - checkpoint.n, group.steps + most_periods * static_cast<double>(to)});
  for (unsigned strayed = 0; group.live != 0 && (group.live & strayed) == 0 && group.steps < stay;) {
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      d[v] = mul_add(gain * tile.map.slope(z[v]), d[v], drift);
      z[v] = mul_add(gain, tile.map.next(z[v], all(Complex{})), c[v]);
      group.live &= ~checkpoint.met_by(cycle_test, v * lanes, z[v], d[v], factor);
      strayed |= bits_of(hn::Not(hn::And(size(z[v]) < reach, size(z[v]) > all(pow2(-log_range))))) << v * lanes;
    }
    group.steps += static_cast<double>(to);
    tile.effort.steps += cost::conformal.bla * group_size;
  }

  group.unit = unit_for(static_cast<double>(unit));
  for (std::size_t v = 0; v < vectors; ++v) {
    group.z.set(v * lanes, z[v] * all(pow2(unit - group.unit)));
    group.d.set(v * lanes, d[v] * all(pow2(unit - group.unit)));
  }
  group.clear_empty_lanes();
}

/// Rebases every sample of a batch without regrouping. Returns false if they should go to the rebase queue instead.
template <class Map>
HWY_INLINE bool rebase_in_place(AnalyticMap<Map>& tile, Batch& batch, const WholeScale& scale,
                                const Checkpoint& checkpoint) {
  auto& group = batch.group;
  // A batch that has lost half of its samples would waste its lanes.
  const bool sparse = batch.thinned && std::popcount(group.live) <= int{group_size / 2} && tile.adaptive;
  if (sparse || group.steps >= checkpoint.longest_stay()) return false;
  unsigned sizeable = 0;
  for (std::size_t i = 0; i < group_size; i += lanes)
    sizeable |= bits_of(size(scale.whole(group.z.vector(i))) > all(std::exp2(log_rescale_below))) << i;
  if ((group.live & ~sizeable) != 0) return false;

  const CycleTest cycle_test = CycleTest::after(all(checkpoint.n + group.steps), tile.julia);
  for (std::size_t i = 0; i < group_size; i += lanes) {
    const ComplexVec z = scale.whole(group.z.vector(i));
    const ComplexVec d = group.d.vector(i) * all(scale.offset_factor);
    group.live &= ~checkpoint.met_by(cycle_test, i, z, d, all(pow2(checkpoint.unit - scale.unit)));
    group.z.set(i, z);
    group.d.set(i, d);
  }
  group.m = 0;
  group.unit = scale.unit;
  group.clear_empty_lanes();
  if (group.live != 0) run_periods(tile, batch, checkpoint);
  return true;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
