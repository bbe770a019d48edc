// The shortcuts that the kernel's shared stages take only for z^p + c, such as dropping samples that are proved to be
// inside the set.
//
// The callers are in common/. `run_batch` calls `shortcuts_for`, and `release` uses the result. `run_plain_pass` calls
// the free function `drop_proved`, and `recover_imprecise` calls `at_closest_approach`. common/group-inl.h defines the
// letters z, w, d, m, n and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SHORTCUTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SHORTCUTS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SHORTCUTS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_SHORTCUTS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/periods-inl.h"
#include "fractal/kernel/analytic/proofs-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Interior proofs, and the repeated periods of periods-inl.h, for one batch.
class BatchShortcuts {
 public:
  HWY_INLINE explicit BatchShortcuts(const Batch& batch)
      : checkpoint_{batch.group.z, batch.group.d, batch.group.unit, batch.least_n()} {}

  /// Now and then offers the batch's samples for an interior proof, and drops those that are proved inside the set.
  template <class Map>
  HWY_INLINE void drop_proved(AnalyticMap<Map>& tile, Batch& batch) {
    const double count = checkpoint_.n + batch.group.steps;
    if (count < next_look_) return;
    next_look_ = count * checkpoint_growth + 1;
    if (tile.interior.any() || tile.interior.due(tile.effort.steps)) look(tile, batch, count);
  }

  /// At a close pass of the reference, sends the samples that a return map will take on to their queue. A group that is
  /// still taking bilinear approximations does better to stay.
  template <class Map>
  HWY_INLINE static void leave_for_return_maps(AnalyticMap<Map>& tile, Workspace& work, Batch& batch) {
    const auto& group = batch.group;
    tile.use_returns_if_slow();
    if ((group.m == 0 || group.walks > 0) && tile.returns.is_close_pass(group.reference->point(group.m)))
      offer_to_return_maps(tile, work, batch);
  }

  /// For when every sample must rebase at once: rebases them within the batch. Returns false, and changes nothing, if
  /// they should go to the rebase queue instead.
  template <class Map>
  HWY_INLINE bool rebase_together(AnalyticMap<Map>& tile, Batch& batch, const WholeScale& scale) const {
    return rebase_in_place(tile, batch, scale, checkpoint_);
  }

 private:
  template <class Map>
  static HWY_NOINLINE void offer_to_return_maps(AnalyticMap<Map>& tile, Workspace& work, Batch& batch) {
    const auto& group = batch.group;
    const WholeScale scale = group.whole_scale();
    std::uint32_t taken = 0;
    for_each_lane(group.live, [&](std::size_t lane) {
      const Complex w = group.z.one(lane) * scale.offset_factor + scale.reference;
      const Complex d = group.d.one(lane) * scale.offset_factor;
      if ((group.at_critical_point(tile) || extent(w) < extent(d) * rebase_along_samples) &&
          tile.returns.offer(batch.index(lane), {w, d, scale.unit, batch.n[lane] + group.steps}) > 0)
        taken |= 1U << lane;
    });
    batch.thinned |= taken != 0;
    batch.drop(tile, work.rebased, taken);
  }

  template <class Map>
  static HWY_NOINLINE void look(AnalyticMap<Map>& tile, Batch& batch, double count) {
    auto& group = batch.group;
    if (tile.interior.due(tile.effort.steps)) {
      std::vector<std::uint16_t> indexes;
      for_each_lane(group.live,
                    [&](std::size_t lane) { indexes.push_back(static_cast<std::uint16_t>(batch.index(lane))); });
      tile.interior.seek(indexes, count, tile.effort.steps);
    }
    const ComplexVec reference = all(group.reference->point(group.m));
    const unsigned before = group.live;
    for (std::size_t i = 0; i < group_size; i += lanes) {
      const ComplexVec w = group.z.vector(i) * all(pow2(group.unit)) + reference;
      group.live &= ~(proved(tile, &batch.id[i], w, group.live >> i, count) << i);
    }
    if (group.live != before) group.clear_empty_lanes();
  }

  Checkpoint checkpoint_;
  double next_look_ = 0;
};

/// The shortcuts for a batch that is about to run.
template <class Map>
HWY_INLINE BatchShortcuts shortcuts_for(const AnalyticMap<Map>& /*tile*/, const Batch& batch) {
  return BatchShortcuts(batch);
}

/// Offers the running samples for an interior proof, and drops those that are proved inside the set.
template <class Map>
void drop_proved(AnalyticMap<Map>& tile, Queue& running) {
  if (running.count() == 0) return;
  const double count = hn::GetLane(running.vector(0).n);
  if (tile.interior.due(tile.effort.steps)) {
    std::vector<std::uint16_t> indexes;
    for (const double id : running.ids()) indexes.push_back(static_cast<std::uint16_t>(id));
    tile.interior.seek(indexes, count, tile.effort.steps);
  }
  if (!tile.interior.any()) return;
  const std::size_t total = running.take();
  for (std::size_t i = 0; i < total; i += lanes) {
    const Plain samples = running.vector(i);
    const unsigned live = bits_of(samples.id >= all(0.0));
    running.push(samples, mask_of(live & ~proved(tile, running.ids_from(i), samples.z, live, count)));
  }
}

/// Advances samples to their closest approach to 0 within the next run of plain steps, which is where they rebase. The
/// samples were rolled back to before that run, because it left |d| too small for plain doubles.
template <class Map>
HWY_INLINE Plain at_closest_approach(AnalyticMap<Map>& tile, Plain closest) {
  Plain now = closest;
  RecentSteps recent;
  for (int step = 1; step < tile.map.unchecked_steps(); ++step) {
    recent.set(static_cast<std::size_t>(step - 1), now.z, now.d);
    tile.template step<true>(0, now.z, now.d, now.c, all(tile.plain_drift));
    // Once d has fallen the steps are no longer to be trusted.
    now.z = choose(size(now.d) < all(tile.least_plain_d), all(far_outside), now.z);
    const Mask closer = norm(now.z) < norm(closest.z);
    closest.z = choose(closer, now.z, closest.z);
    closest.d = choose(closer, now.d, closest.d);
    closest.n = hn::IfThenElse(closer, now.n + all(step), closest.n);
  }
  tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
    const Vec before = tile.planes.accumulators[accumulator].read(closest.id);
    Vec after = before;
    for (int steps = 1; steps < tile.map.unchecked_steps(); ++steps)
      after = hn::IfThenElse(closest.n == now.n + all(steps), accumulated(accumulator, before, recent, steps), after);
    tile.planes.accumulators[accumulator].write(closest.id, after);
  });
  return closest;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
