// When samples of a written formula (one that the user typed as expressions) leave their perturbed batch.
//
// `run_batch` (common/batch-inl.h) calls `release` and `advance_batch` in turn until the batch is empty. A sample goes
// on in plain doubles once its offset is large or its reference is of no more use, and rebases near a critical point,
// where a step's terms would cancel. common/group-inl.h defines the letters Z, z, d, m and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_RELEASE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_RELEASE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_RELEASE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_RELEASE_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/written/plain-inl.h"
#include "fractal/kernel/written/steps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

template <class Kind>
using WrittenBatch = BatchOf<WrittenGroup<Kind, block_size>>;

/// Saves the whole values of variable number `from`, as what `KeptValues::value` holds under the number `to`.
template <class Kind>
HWY_INLINE void keep_whole(WrittenTile<Kind>& tile, const WrittenBatch<Kind>& batch, std::uint32_t chosen,
                           std::size_t from, std::size_t to) {
  const auto& group = batch.group;
  const Complex reference = group.reference != nullptr ? group.step().values[from] : Complex{};
  const double factor = pow2(group.unit);
  for_each_lane(chosen, [&, &offsets = variable(group, from)](std::size_t lane) HWY_ATTR {
    tile.work.kept.value(batch.index(lane), to) = {offsets.z.one(lane) * factor + reference,
                                                   offsets.d.one(lane) * factor};
  });
}

/// The lanes whose whole values are thin, with this margin.
template <class Kind, class Group>
HWY_INLINE std::uint32_t thin_lanes(const WrittenTile<Kind>& tile, const Group& group, double margin) {
  std::uint32_t thin = 0;
  for (std::size_t i = 0; i < group.width(); i += lanes)
    thin |= bits_of(tile.is_thin(whole_values(group, 0, i), margin)) << i;
  for (std::size_t number = 1; number < tile.checked_variables(); ++number) {
    for (std::size_t i = 0; i < group.width(); i += lanes)
      thin |= bits_of(tile.is_thin_memory(whole_values(group, number, i), margin)) << i;
  }
  return thin & group.live;
}

/// Queues the `chosen` lanes for plain doubles, as whole values. Those in `thin` are watched.
template <class Kind>
void send_plain(WrittenTile<Kind>& tile, const WrittenBatch<Kind>& batch, std::uint32_t chosen, std::uint32_t thin) {
  const auto& group = batch.group;
  if (chosen == 0) return;
  for (std::size_t number = 1; number < group.variables(); ++number) keep_whole(tile, batch, chosen, number, number);
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const Varying<Kind> whole = whole_values(group, 0, i);
    const WholeOf<Kind> row{whole.z, whole.d, tile.plain_c(group.c.vector(i)), load(&batch.n[i]) + all(group.steps),
                            load(&batch.id[i])};
    tile.work.plain.running.push(row, mask_of((chosen & ~thin) >> i));
    if ((chosen & thin) != 0) tile.work.plain.imprecise.push(row, mask_of((chosen & thin) >> i));
  }
  for (std::size_t number = 0; (chosen & thin) != 0 && number < group.variables(); ++number) {
    const double reference = group.reference != nullptr ? extent(group.step().values[number]) : 0;
    for_each_lane(chosen & thin, [&](std::size_t lane) HWY_ATTR {
      const double offset = extent(variable(group, number).z.one(lane)) * pow2(group.unit);
      tile.work.kept.error(batch.index(lane), number) = step_rounding * (reference + offset);
    });
  }
}

/// Queues all of a batch's samples for plain doubles.
template <class Kind>
void go_plain(WrittenTile<Kind>& tile, WrittenWorkspace<Kind>& /*work*/, const WrittenBatch<Kind>& batch) {
  // Samples that have taken no step are exact but for their own rounding.
  send_plain(tile, batch, batch.group.live, batch.group.steps > 0 ? thin_lanes(tile, batch.group, 1) : 0);
}

// For `run_from_start`, in common/fresh_samples-inl.h.

template <class Kind>
void start_group(WrittenTile<Kind>& tile, WrittenBatch<Kind>& batch) {
  start_at_first_step(tile, batch.group);
}

template <class Kind>
void start_plain(WrittenTile<Kind>& tile, WrittenWorkspace<Kind>& work, WrittenBatch<Kind>& batch) {
  start_at_first_step(tile, batch.group);
  go_plain(tile, work, batch);
}

template <class Kind>
void strand(WrittenTile<Kind>& tile, WrittenBatch<Kind>& batch, std::uint32_t chosen) {
  for_each_lane(chosen,
                [&](std::size_t lane) { tile.stranded.push_back(static_cast<std::uint16_t>(batch.index(lane))); });
  batch.drop(tile, tile.work.rebased, chosen);
}

/// Whether some of a group's samples may be nearer to a critical point than to the reference, or must leave its orbit.
template <class Group>
HWY_INLINE bool may_rebase(const Group& group) {
  const WrittenStep& step = group.step();
  return step.near != nullptr && !group.is_at_critical_point() &&
         (group.at_end() || rough_log2(step.gap) <= group.Base::log_z() + 2);
}

/// The lanes that rebase onto the critical point that the group's step is near. `scale` is beside the step's gap.
template <class Group>
HWY_INLINE std::uint32_t rebasing_lanes(const Group& group, const WholeScale& scale) {
  const Vec factor = all(scale.offset_factor);
  // A group that is finding no bilinear approximations has nothing to lose by larger offsets.
  Rebasing rebasing(group.only_walks() ? HUGE_VAL : rebase_along_growth);
  for (std::size_t i = 0; i < group.width(); i += lanes)
    rebasing.look(i, size(scale.whole(group.z.vector(i))), size(group.z.vector(i)) * factor,
                  group.d.vector(i) * factor);
  return rebasing.among(group.live, group.at_end());
}

/// Sends on the samples whose offsets are so large that perturbation gains no speed. Those with offsets up to 256 times
/// smaller go along, so that the batch does not linger half empty. Thin ones stay until their offsets are vast.
template <class Kind>
void release_large(WrittenTile<Kind>& tile, WrittenBatch<Kind>& batch) {
  constexpr double log_vast_beyond_large = 6;
  const auto& group = batch.group;
  const double log_large = group.step().log.large - static_cast<double>(group.unit);
  const auto above = [&](double log_size) HWY_ATTR {
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < group.width(); i += lanes)
      bits |= bits_of(size(group.z.vector(i)) > all(rough_exp2(log_size))) << i;
    return bits & group.live;
  };
  const std::uint32_t thin = thin_lanes(tile, group, plain_entry_margin);
  const std::uint32_t leaving = (above(log_large + std::log2(plain_offset_of_follower / plain_offset)) & ~thin) |
                                above(log_large + log_vast_beyond_large);
  send_plain(tile, batch, leaving, thin);
  batch.drop(tile, tile.work.rebased, leaving);
}

/// Takes out of the batch the samples that should not follow its reference through the next step.
template <class Kind>
HWY_INLINE void release(WrittenTile<Kind>& tile, WrittenWorkspace<Kind>& work, WrittenBatch<Kind>& batch,
                        NoShortcuts& /*none*/) {
  auto& group = batch.group;
  if (group.misplaced != 0) strand(tile, batch, std::exchange(group.misplaced, 0) & group.live);
  if (group.live == 0 || group.is_at_critical_point()) return;
  const WrittenStep& step = group.step();
  if (group.Base::log_z() > step.log.large) release_large(tile, batch);
  if (group.live != 0 && may_rebase(group)) {
    const WholeScale scale = group.scale_beside(step.gap);
    const std::uint32_t leaving = rebasing_lanes(group, scale);
    for (std::size_t number = 1; number < group.variables(); ++number) keep_whole(tile, batch, leaving, number, number);
    for_each_lane(leaving,
                  [&](std::size_t lane) { work.kept.rebased_at[batch.index(lane)] = batch.n[lane] + group.steps; });
    if (leaving != 0) batch.rebase(tile, work.rebased, leaving, scale, tile.number_of(step.near));
    batch.drop(tile, work.rebased, leaving);
  }
  if (group.live == 0 || !group.at_end()) return;
  send_plain(tile, batch, group.live, thin_lanes(tile, group, plain_entry_margin));
  batch.drop(tile, work.rebased, group.live);
}

/// Queues the lanes whose orbits end with a judged step, to be finished.
template <class Kind>
void send_ended(WrittenTile<Kind>& tile, const WrittenBatch<Kind>& batch,
                const JudgedStep<WrittenGroup<Kind, block_size>>& judged, std::uint32_t ended) {
  const auto& group = batch.group;
  const ValueRegisters<Kind> before = tile.work.registers.template before<Kind>();
  for_each_lane(ended & judged.converged, [&](std::size_t lane) HWY_ATTR {
    const LoneVarying<Kind>& kept = tile.work.kept.value(batch.index(lane), 0);
    before.set(lane, kept.z, kept.d);
  });
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const auto now = [&](std::size_t number) HWY_ATTR { return whole_values(group, number, i); };
    const auto next = [&](std::size_t number) HWY_ATTR {
      return whole_values(judged.next, number, i, &group.reference->at(group.m + 1), judged.unit);
    };
    tile.work.ended.push(
        tile.last_step(before.vector(i), now, next, mask_of(judged.converged >> i), mask_of(judged.failed >> i),
                       load(&batch.n[i]) + all(group.steps), load(&batch.id[i])),
        mask_of(ended >> i));
  }
}

/// Takes one judged step. Samples for which it is not accurate leave before it, and those whose orbits end leave after.
template <class Kind>
HWY_NOINLINE void take_judged_step(WrittenTile<Kind>& tile, WrittenBatch<Kind>& batch) {
  auto& group = batch.group;
  JudgedStep<WrittenGroup<Kind, block_size>> judged;
  judge_step(tile, tile.map.step(group.phase), group.step(), group, judged);
  if (const std::uint32_t astray = judged.crossed | judged.imprecise; astray != 0) {
    const std::uint32_t thin = thin_lanes(tile, group, 1);
    // Plain doubles cannot tell on which side of a cut a thin sample lies.
    strand(tile, batch, judged.crossed & thin);
    send_plain(tile, batch, astray & group.live, UINT32_MAX);
    batch.drop(tile, tile.work.rebased, astray & group.live);
  }
  accumulate_step(tile, group, batch.accumulators);
  const std::uint32_t ended = (judged.escaped | judged.converged | judged.failed) & group.live;
  if (ended != 0) send_ended(tile, batch, judged, ended);
  batch.drop(tile, tile.work.rebased, ended);
  if (tile.map.converge > 0) keep_whole(tile, batch, group.live, 0, 0);
  judged.apply_to(tile, group);
}

/// Moves a batch along its reference by the cheapest valid means.
template <class Kind>
HWY_INLINE void advance_batch(WrittenTile<Kind>& tile, WrittenWorkspace<Kind>& /*work*/, WrittenBatch<Kind>& batch) {
  auto& group = batch.group;
  if (take_bla(tile, group, batch.accumulators) == nullptr && !walk_quietly(tile, group, batch.accumulators))
    take_judged_step(tile, batch);
  group.measure();
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
