// Runs groups of samples along a reference until each has rebased, escaped, or can go on in plain doubles.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/folded/perturbation-inl.h"
#include "fractal/kernel/folded/plain-inl.h"
#include "fractal/kernel/stepped/tile-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using FoldedBatch = SteppedBatch<FoldedGroup>;
using FoldedWorkspace = WorkspaceOf<Whole, FoldedBatch>;

HWY_INLINE bool some_may_leave(const FoldedContext& tile, const FoldedGroup& group) {
  // A Julia sample may start nearer to 0 than to its reference, or outside the escape radius.
  if (group.m == 0 && !(tile.julia && group.orbit == &tile.reference->start())) return false;
  constexpr double log_margin = 2;  // Covers the roughness of both sizes.
  const Complex point = group.orbit->rounded(group.m).z;
  const bool near_zero = extent(point) < Orbit::tiny_extent || rough_log2(extent(point)) <= group.log_z() + log_margin;
  const bool near_escape = tile.wholes && std::pow(abs(point) + group.z_size * pow2(group.unit), 2) > tile.escape_norm;
  return group.at_end() || near_zero || group.is_large() || near_escape;
}

/// Sends on those that have escaped, may go plain, or must rebase. The rules are those of analytic/batches-inl.h.
inline void release(FoldedContext& tile, FoldedWorkspace& work, FoldedBatch& batch) {
  FoldedGroup& group = batch.group;
  if (!some_may_leave(tile, group)) return;
  const ComplexExp reference = group.orbit->step_values(group.m).z.whole();
  const std::int64_t unit = unit_for(group.log_whole(reference));
  const Vec factor = all(pow2(group.unit - unit));
  const auto whole = [&](std::size_t i) HWY_ATTR {
    return Whole{group.values.z.vector(i) * factor + all(reference.narrow(unit)), group.values.d(i) * factor,
                 tile.plain_c(group.c.vector(i)), load(&batch.n[i]) + all(group.steps), load(&batch.id[i])};
  };
  // A sample that came back from plain doubles has its pass by 0 within the steps of one run.
  const bool may_go_plain =
      group.is_large() && group.phase == 0 && group.steps >= static_cast<double>(tile.unchecked_steps);
  const Vec bailout = all(unit == 0 ? tile.bailout_norm() + (tile.detailed ? escape_slack : 0) : HUGE_VAL);
  const Vec growth = all(group.walks > 4 ? HUGE_VAL : rebase_along_growth);
  std::uint32_t gone = 0;
  std::uint32_t must_rebase = group.at_end() ? group.live : 0;
  std::uint32_t may_rebase = 0;
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const Whole s = whole(i);
    const Vec z_size = size(group.values.z.vector(i)) * factor;
    const Vec w_size = size(s.z);
    const Mask live = mask_of(group.live >> i);
    const Mask escaped = hn::And(live, norm(s.z) > bailout);
    if (any(escaped)) work.plain.escaped.push(s, escaped);
    gone |= bits_of(escaped) << i;
    if (may_go_plain) {
      const Mask plain = hn::AndNot(hn::Or(escaped, thinner_than(s.d, all(tile.plain_entry_d()))),
                                    hn::And(live, z_size > all(plain_offset_of_follower)));
      if (any(plain)) work.plain.running.push(s, plain);
      gone |= bits_of(plain) << i;
    }
    must_rebase |= bits_of(w_size < z_size) << i;
    // Over |w|, so that products of d do not underflow.
    const Jacobian relative = s.d * (all(1.0) / w_size);
    if (tile.clears_dust) {
      const Mask left = hn::And(mask_of((group.live & ~gone) >> i), w_size > all(0.0));
      const Mask resolved =
          hn::And(left, norm(relative) > tile.planes.resolving_norms.read(s.id) * all(resolving_margin_in_copies));
      if (any(resolved)) work.plain.resolved.push(s, resolved);
      gone |= bits_of(resolved) << i;
    }
    const Mask precise = hn::Not(thinner_than(relative, all(1 / rebase_along_samples)));
    may_rebase |= bits_of(hn::And(w_size < z_size * growth, precise)) << i;
  }
  const std::uint32_t rest = group.live & ~gone;
  const std::uint32_t rebasing = (must_rebase & rest) != 0 ? (must_rebase | may_rebase) & rest : 0;

  for (std::size_t i = 0; i < group.width(); i += lanes) {
    if (const unsigned chosen = rebasing >> i & ((1U << lanes) - 1); chosen != 0)
      whole(i).for_each(chosen, [&](std::size_t id, const State& s) HWY_ATTR {
        work.rebased.add(tile, id, {s.z, s.d, unit, s.n, group.phase});
      });
  }
  batch.drop(tile, work.rebased, gone | rebasing);
}

/// Starts a batch that has no reference. A pixel far outside is seen to have escaped before unchecked steps overflow.
inline void start_plain(FoldedContext& tile, WholeQueues& queues, const FoldedBatch& batch) {
  for (std::size_t i = 0; i < batch.group.width(); i += lanes) {
    const ComplexVec offset = batch.group.c.vector(i);
    const Whole first{tile.plain_pixel(offset), all(tile.axes.narrow()), tile.plain_c(offset),
                      all(tile.julia ? 0.0 : 1.0), load(&batch.id[i])};
    const Mask live = mask_of(batch.group.live >> i);
    const Mask outside = norm(first.z) > all(tile.bailout_norm());
    if (any(outside)) queues.escaped.push(first, hn::And(live, outside));
    const bool from_zero = tile.phase_of(tile.julia ? 0 : 1) != 0;
    queues.running.push(from_zero ? Whole{all(Complex{}), all(Matrix{}), first.c, all(0.0), first.id} : first,
                        hn::AndNot(outside, live));
  }
}

inline void start_group(const FoldedContext& tile, FoldedGroup& group) { group.start(tile, tile.reference->start()); }

inline void recover_imprecise(FoldedContext& tile, FoldedWorkspace& work) {
  for (std::size_t i = 0, total = work.plain.imprecise.take(); i < total; i += lanes) {
    const Whole lost = work.plain.imprecise.vector(i);
    lost.for_each(bits_of(lost.id >= all(0.0)), [&](std::size_t id, const State& state) HWY_ATTR {
      work.rebased.add(tile, id, {state.z, state.d, 0, state.n, tile.phase_of(state.n)});
    });
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
