// Schedules the kernel's stages, for every kind of formula. `run_batch` takes a batch along a reference orbit until
// each sample has left it, `run_plain_pass` takes the running samples some steps further in plain doubles, and
// `recover_imprecise` deals with the samples for which plain doubles have become too imprecise.
//
// `TileRun` (series/squares-inl.h) and `run_without_series` (fresh_samples-inl.h) call `empty_queues` once they have
// started every sample. Each `run_plain_pass` calls `run_blocks`. z₀ is an orbit's first value.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_SCHEDULE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_SCHEDULE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_SCHEDULE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_SCHEDULE_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/pass_lengths.h"
#include "fractal/kernel/common/queue-inl.h"
#include "fractal/kernel/common/rebase_queue-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The queues in which samples wait as whole values, not as offsets from a reference. A `Row` is a vector of samples.
template <class Row>
struct PlainQueues {
  QueueOf<Row> running;    ///< Samples that need more plain steps.
  QueueOf<Row> escaped;    ///< Escaped samples, possibly rolled back to before the steps in which they escaped.
  QueueOf<Row> resolved;   ///< Samples that stop as dust: detail finer than the samples (see `Dust`).
  QueueOf<Row> imprecise;  ///< Samples rolled back to before a run of steps that passed too near a critical point.
};

/// Everything that the stages of one thread keep between calls.
template <class Row, class Batched>
struct WorkspaceOf {
  using Batch = Batched;

  SamplePlanes planes;
  PlainQueues<Row> plain;
  RebaseQueue<Batch> rebased;
  std::vector<std::uint16_t> fresh;  ///< Samples to iterate from z₀.

  /// Forgets the last tile.
  void reset() {
    for (QueueOf<Row>* queue : {&plain.running, &plain.escaped, &plain.resolved, &plain.imprecise}) queue->take();
    rebased.reset();
    fresh.clear();
  }
};

struct PassShape {
  std::size_t vectors;  ///< How many vectors are run together.
  std::size_t cost;     ///< The cost of one step of one lane, as `Effort::steps` counts.
};

/// Empties the queue through `run(first, total)`, which takes the vectors from sample `first` through a pass and
/// returns the steps taken. Effort is counted for the blocks that the widest vectors run together, so that it is the
/// same on every processor.
template <class Row, class Run>
HWY_INLINE void run_blocks(TileBasics& tile, QueueOf<Row>& running, PassLengths& lengths, PassShape shape,
                           const Run& run) {
  const std::size_t block_size = shape.vectors * most_lanes;
  const std::size_t total = running.take();
  std::size_t longest_of_all = 0;
  for (std::size_t block = 0; block < total; block += block_size) {
    tile.cancel.check();
    std::size_t longest = 0;
    for (std::size_t first = block; first < std::min(total, block + block_size); first += shape.vectors * lanes)
      longest = std::max(longest, run(first, total));
    tile.effort.steps += longest * block_size * shape.cost;
    longest_of_all = std::max(longest_of_all, longest);
  }
  lengths.record(longest_of_all, total, running.count());
}

/// Runs the rebased samples that wait for one critical orbit, the one with the most, in new batches.
template <class Tile, class Work>
void sweep_rebased(Tile& tile, Work& work) {
  work.rebased.sweep(tile, [&](auto& batch) HWY_ATTR { run_batch(tile, work, batch); });
}

/// How many samples wait for a return map.
template <class Tile>
std::size_t count_returning(const Tile& tile) {
  if constexpr (Tile::has_return_maps) return tile.returns.count();
  return 0;
}

/// Works on the fullest queue, until all are empty. Samples go back and forth between them. Waiting costs nothing, and
/// lets more samples gather to fill the lanes.
template <class Tile, class Work>
void empty_fullest_queue_first(Tile& tile, Work& work) {
  for (PassLengths lengths(true);
       work.rebased.count() + work.plain.running.count() + work.plain.imprecise.count() + count_returning(tile) > 0;) {
    if (count_returning(tile) > std::max(work.rebased.count(), work.plain.running.count())) {
      if constexpr (Tile::has_return_maps) sweep_returns(tile, work);
    } else if (work.rebased.count() > work.plain.running.count()) {
      sweep_rebased(tile, work);
    } else {
      run_plain_pass(tile, work.plain, lengths);
      recover_imprecise(tile, work);
    }
  }
}

/// The fixed schedule, for when `KernelOptions::adaptive_scheduling` is off.
template <class Tile, class Work>
void empty_queues_in_turn(Tile& tile, Work& work) {
  do {
    while (work.rebased.count() > 0) sweep_rebased(tile, work);
    for (PassLengths lengths(false); work.plain.running.count() > 0;) run_plain_pass(tile, work.plain, lengths);
    recover_imprecise(tile, work);
  } while (work.rebased.count() > 0);
}

/// Iterates every queued sample. Those that escape end in `work.plain.escaped`, and those that are resolved as dust in
/// `work.plain.resolved`.
template <class Tile, class Work>
void empty_queues(Tile& tile, Work& work) {
  if constexpr (Tile::analytic) {
    if (!tile.adaptive) return empty_queues_in_turn(tile, work);
  }
  empty_fullest_queue_first(tile, work);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
