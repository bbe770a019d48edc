// Runs batches of samples along a reference until each has rebased or can go on in plain doubles.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_BATCHES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_BATCHES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_BATCHES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_BATCHES_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>

#include "fractal/kernel/analytic/periods-inl.h"
#include "fractal/kernel/analytic/plain-inl.h"
#include "fractal/kernel/analytic/rebasing-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using Workspace = WorkspaceOf<Plain, Batch>;

/// Which lanes leave a batch at this step, and where to.
struct ExitMasks {
  unsigned to_plain = 0;
  unsigned to_rebase = 0;
};

template <class Map>
HWY_INLINE ExitMasks find_leavers(const TileContext<Map>& tile, const Batch& batch, const WholeScale& scale) {
  const Group<group_size>& group = batch.group;
  const bool large = group.may_go_plain();
  const Vec bailout = all(scale.unit == 0 ? tile.bailout_norm() + (tile.detailed ? escape_slack : 0) : HUGE_VAL);
  // A group that is finding no BLAs has nothing to lose by larger offsets.
  const Vec growth = all(group.only_walks() ? HUGE_VAL : rebase_along_growth);
  unsigned to_plain = 0;
  unsigned must_rebase = 0;
  unsigned may_rebase = 0;
  for (std::size_t i = 0; i < group_size; i += lanes) {
    const ComplexVec w = scale.whole(group.z.vector(i));
    const Vec z_size = size(group.z.vector(i)) * all(scale.offset_factor);
    const Vec d_size = size(group.d.vector(i)) * all(scale.offset_factor);
    const Vec w_size = size(w);
    to_plain |= bits_of(norm(w) > bailout) << i;
    if (large)
      to_plain |= bits_of(hn::AndNot(all(tile.plain_entry_d()) > d_size, z_size > all(plain_offset_of_follower))) << i;
    // Rebase before Z + z cancels: beyond that, z has lost the bits that tell samples apart.
    must_rebase |= bits_of(w_size < z_size) << i;
    // Those that lose next to nothing by it go along, which keeps batches full.
    may_rebase |= bits_of(hn::And(w_size < z_size * growth, w_size < d_size * all(rebase_along_samples))) << i;
  }
  to_plain &= batch.live;
  const unsigned rest = batch.live & ~to_plain;
  if (group.at_end()) return {to_plain, rest};
  return {to_plain, (must_rebase & rest) != 0 ? (must_rebase | may_rebase) & rest : 0};
}

template <class Map>
HWY_INLINE void release(TileContext<Map>& tile, Workspace& work, Batch& batch, const Checkpoint& checkpoint) {
  Group<group_size>& group = batch.group;
  const WholeScale scale = whole_scale(group);
  const auto [to_plain, to_rebase] = find_leavers(tile, batch, scale);
  const unsigned leaving = to_plain | to_rebase;
  if (leaving == 0) return;
  if (to_rebase == batch.live && rebase_together(tile, batch, scale, checkpoint)) return;
  for (std::size_t i = 0; to_plain != 0 && i < group_size; i += lanes) {
    const Plain whole{scale.whole(group.z.vector(i)), group.d.vector(i) * all(scale.offset_factor),
                      tile.plain_c(group.c.vector(i)), load(&batch.n[i]) + all(group.steps), load(&batch.id[i])};
    work.plain.running.push(whole, mask_of(to_plain >> i));
  }
  for (unsigned rest = to_rebase; rest != 0; rest &= rest - 1) {
    const auto lane = static_cast<std::size_t>(std::countr_zero(rest));
    const Batch::Visit visit{group.z.one(lane) * scale.offset_factor + scale.reference,
                             group.d.one(lane) * scale.offset_factor, scale.unit, batch.n[lane] + group.steps};
    work.rebased.add(tile, batch.index(lane), visit);
  }
  tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
    for (std::size_t i = 0; i < group_size; i += lanes) {
      const Vec ids = hn::IfThenElse(mask_of(leaving >> i), load(&batch.id[i]), all(Queue::nobody));
      tile.planes.accumulators[accumulator].write(ids, load(&batch.accumulators.values[accumulator][i]));
    }
  });
  batch.thinned |= to_rebase != 0;
  work.rebased.keep_budgets(batch, leaving);
  batch.live &= ~leaving;
  if (batch.live != 0) batch.clear_empty_lanes();
}

/// Offers a batch's samples for proof, and drops those that have one.
template <class Map>
HWY_NOINLINE void drop_proved(TileContext<Map>& tile, Batch& batch, double count) {
  if (tile.interior.due(tile.effort.steps)) {
    std::vector<std::uint16_t> indexes;
    for (unsigned rest = batch.live; rest != 0; rest &= rest - 1)
      indexes.push_back(static_cast<std::uint16_t>(batch.index(static_cast<std::size_t>(std::countr_zero(rest)))));
    tile.interior.seek(indexes, count, tile.effort.steps);
  }
  const Group<group_size>& group = batch.group;
  const ComplexVec reference = all(group.reference->point(group.m));
  const unsigned before = batch.live;
  for (std::size_t i = 0; i < group_size; i += lanes) {
    const ComplexVec w = group.z.vector(i) * all(pow2(group.unit)) + reference;
    batch.live &= ~(proved(tile, &batch.id[i], w, batch.live >> i, count) << i);
  }
  if (batch.live != before) batch.clear_empty_lanes();
}

template <class Map>
HWY_NOINLINE void run_batch(TileContext<Map>& tile, Workspace& work, Batch& batch) {
  assert(batch.live != 0 && tile.reference != nullptr);
  Group<group_size>& group = batch.group;
  const Checkpoint checkpoint{group.z, group.d, group.unit,
                              *std::min_element(batch.n.begin(), batch.n.begin() + std::bit_width(batch.live))};
  tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
    for (std::size_t i = 0; i < group_size; i += lanes)
      store(tile.planes.accumulators[accumulator].read(load(&batch.id[i])), &batch.accumulators.values[accumulator][i]);
  });
  for (double next_look = 0; checkpoint.n + group.steps <= tile.limit + 1;) {
    if (const double count = checkpoint.n + group.steps; count >= next_look) {
      next_look = count * checkpoint_growth + 1;
      if (tile.interior.any() || tile.interior.due(tile.effort.steps)) drop_proved(tile, batch, count);
      if (batch.live == 0) return;
    }
    const bool may_leave = group.at_end() || !clear_of_zero(group) || group.may_go_plain() ||
                           (tile.wholes && may_have_escaped(tile, group));
    // A Julia sample may start nearer to 0 than to its reference, or outside the escape radius.
    if (may_leave && (group.m > 0 || group.reference != &tile.reference->critical))
      release(tile, work, batch, checkpoint);
    if (batch.live == 0) return;
    advance(tile, group, batch.accumulators);
    tile.cancel.check();
  }
  tile.effort.undecided += static_cast<std::uint64_t>(std::popcount(batch.live));
}

/// Moves samples that plain doubles would lose into the rebase queue, at their closest approach to 0.
template <class Map>
void recover_imprecise(TileContext<Map>& tile, Workspace& work) {
  const std::size_t total = work.plain.imprecise.take();
  for (std::size_t i = 0; i < total; i += lanes) {
    Plain closest = work.plain.imprecise.vector(i);
    Plain now = closest;
    RecentSteps recent;
    for (int step = 1; step < tile.map.unchecked_steps(); ++step) {
      recent.w[step - 1] = now.z;
      recent.d[step - 1] = now.d;
      now.d = mul_add(tile.map.slope(now.z), now.d, all(tile.drift()));
      now.z = tile.map.next(now.z, now.c);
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
    ComplexArray<3 * lanes> got;
    got.set(0, closest.z);
    got.set(lanes, closest.d);
    got.set(2 * lanes, ComplexVec{closest.id, closest.n});
    for (std::size_t lane = 0; lane < std::min(lanes, total - i); ++lane) {
      const auto [id, n] = got.one(2 * lanes + lane);
      work.rebased.add(tile, static_cast<std::size_t>(id), {got.one(lane), got.one(lanes + lane), 0, n});
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
