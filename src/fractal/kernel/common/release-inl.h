// When samples of a built-in formula leave their perturbed batch, and how they return to perturbation from plain
// doubles.
//
// `run_batch` (batch-inl.h) calls `release` before each move along the reference orbit, and `empty_queues`
// (schedule-inl.h) calls `recover_imprecise` after plain passes. `TileRun` (series/squares-inl.h) also calls
// `push_whole`. group-inl.h defines the letters Z, z, w, d, n and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_RELEASE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_RELEASE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_RELEASE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_RELEASE_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/batch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The lanes that leave a batch at this step, as a bit mask for each reason.
struct Leavers {
  std::uint32_t escaped = 0;
  std::uint32_t plain = 0;     ///< Lanes that can go on in plain doubles.
  std::uint32_t resolved = 0;  ///< Lanes that stop as dust: detail finer than the samples (see `Dust`).
  std::uint32_t rebasing = 0;
};

/// A cheap test of the whole group, which spares `find_leavers` at most steps.
template <class Tile, class Group>
HWY_INLINE bool some_may_leave(const Tile& tile, const Group& group) {
  return (group.at_end() || !group.clear_of_zero() || group.is_large() ||
          (tile.wholes && group.may_have_escaped(tile))) &&
         !group.at_critical_point(tile);
}

/// Tests each lane, and gives it at most one reason to leave.
template <class Tile, class Group>
HWY_INLINE Leavers find_leavers(const Tile& tile, const BatchOf<Group>& batch, const WholeScale& scale) {
  const Group& group = batch.group;
  // Only an analytic map takes a sample that returns from plain doubles on to its closest approach to 0. In other maps
  // that approach is still up to one run of unchecked steps ahead, so the group must take those steps first.
  const bool may_go_plain =
      group.is_large() && (Tile::analytic || (group.phase == 0 && group.steps >= tile.unchecked_steps()));
  const Vec bailout = all(scale.unit == 0 ? tile.bailout_norm() + (tile.detailed ? escape_slack : 0) : HUGE_VAL);
  // A group that is finding no bilinear approximations has nothing to lose by larger offsets.
  Rebasing rebasing(group.only_walks() ? HUGE_VAL : rebase_along_growth);
  Leavers leavers;
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const ComplexVec w = scale.whole(group.z.vector(i));
    const auto d = group.d.vector(i) * all(scale.offset_factor);
    const Vec z_size = size(group.z.vector(i)) * all(scale.offset_factor);
    const Vec w_size = size(w);
    leavers.escaped |= bits_of(norm(w) > bailout) << i;
    if (may_go_plain)
      leavers.plain |=
          bits_of(hn::AndNot(thinner_than(d, all(tile.plain_entry_d())), z_size > all(plain_offset_of_follower))) << i;
    if (!Tile::analytic && tile.clears_dust) {
      const Vec resolving = tile.planes.resolving_norms.read(load(&batch.id[i])) * all(resolving_margin_in_minibrots);
      leavers.resolved |= bits_of(hn::And(w_size > all(0.0), norm(d * (all(1.0) / w_size)) > resolving)) << i;
    }
    rebasing.look(i, w_size, z_size, d);
  }
  std::uint32_t rest = group.live;
  rest ^= leavers.escaped &= rest;
  rest ^= leavers.plain &= rest;
  rest ^= leavers.resolved &= rest;
  leavers.rebasing = rebasing.among(rest, group.at_end());
  return leavers;
}

/// Pushes the lanes in the bit mask `chosen` to a queue, as whole values Z + z.
template <class Tile, class Group, class Row>
HWY_INLINE void push_whole(const Tile& tile, const BatchOf<Group>& batch, const WholeScale& scale, std::uint32_t chosen,
                           QueueOf<Row>& queue) {
  const Group& group = batch.group;
  for (std::size_t i = 0; chosen != 0 && i < group.width(); i += lanes) {
    queue.push({scale.whole(group.z.vector(i)), group.d.vector(i) * all(scale.offset_factor),
                tile.plain_c(group.c.vector(i)), load(&batch.n[i]) + all(group.steps), load(&batch.id[i])},
               mask_of(chosen >> i));
  }
}

/// Moves the samples that have escaped, are resolved as dust, can go on in plain doubles or must rebase from the batch
/// to their queues.
template <class Tile, class Work, class Group, class Shortcuts>
HWY_INLINE void release(Tile& tile, Work& work, BatchOf<Group>& batch, Shortcuts& shortcuts) {
  Group& group = batch.group;
  if constexpr (Tile::analytic) {
    shortcuts.drop_proved(tile, batch);
    shortcuts.leave_for_return_maps(tile, work, batch);
  }
  if (group.live == 0 || !some_may_leave(tile, group)) return;
  const WholeScale scale = group.whole_scale();
  const auto [escaped, plain, resolved, rebasing] = find_leavers(tile, batch, scale);
  if ((escaped | plain | resolved | rebasing) == 0) return;
  if constexpr (Tile::analytic) {
    if (rebasing == group.live && shortcuts.rebase_together(tile, batch, scale))
      return shortcuts.leave_for_return_maps(tile, work, batch);
    push_whole(tile, batch, scale, escaped | plain, work.plain.running);
  } else {
    // Samples in the running queue must be about to take a hybrid's first step, which escaped samples may not be.
    push_whole(tile, batch, scale, escaped, work.plain.escaped);
    push_whole(tile, batch, scale, plain, work.plain.running);
    push_whole(tile, batch, scale, resolved, work.plain.resolved);
  }
  batch.rebase(tile, work.rebased, rebasing, scale, group.phase);
  batch.drop(tile, work.rebased, escaped | plain | resolved | rebasing);
}

/// Moves the samples for which plain doubles have become too imprecise into the rebase queue.
template <class Tile, class Work>
void recover_imprecise(Tile& tile, Work& work) {
  for (std::size_t i = 0, total = work.plain.imprecise.take(); i < total; i += lanes) {
    auto lost = work.plain.imprecise.vector(i);
    if constexpr (Tile::analytic) lost = at_closest_approach(tile, lost);
    lost.for_each(bits_of(lost.id >= all(0.0)), [&](std::size_t id, Complex z, const auto& d, double n) HWY_ATTR {
      work.rebased.add(tile, id, {z, d, 0, n, tile.phase_of(n)});
    });
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
