// The order of the stages: samples in perturbation, in plain doubles, and finished.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_TILE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_TILE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_TILE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_TILE_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/folded/batches-inl.h"
#include "fractal/kernel/folded/finish-inl.h"
#include "fractal/kernel/folded/interior-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The wanted samples, in squares of 8 so that those of a batch lie together.
inline std::vector<std::uint16_t> wanted_ids(const TileRequest& request) {
  constexpr int side = 8;
  std::vector<std::uint16_t> ids;
  ids.reserve(tile_area);
  for (int top = 0; top < request.height; top += side) {
    for (int left = 0; left < request.width; left += side) {
      for (int y = top; y < top + side; ++y) {
        const int stride = request.skip_even && y % 2 == 0 ? 2 : 1;
        for (int x = left + stride - 1; x < left + side; x += stride)
          ids.push_back(static_cast<std::uint16_t>(tile_index(x, y)));
      }
    }
  }
  return ids;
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

inline void run_folded_tile(FoldedContext& tile, FoldedWorkspace& work, const TileRequest& request) {
  WholeQueues& queues = work.wholes;
  for (auto* queue : {&queues.running, &queues.escaped, &queues.resolved, &queues.imprecise}) queue->take();
  work.rebased.reset(tile.steps.size());
  const std::vector<std::uint16_t> ids = wanted_ids(request);
  tile.effort.samples += ids.size();
  tile.effort.steps += ids.size() * cost::fresh_sample;
  for (std::size_t first = 0; first < ids.size(); first += FoldedGroup::count) {
    FoldedBatch batch{};
    const std::size_t count = std::min(FoldedGroup::count, ids.size() - first);
    for (std::size_t lane = 0; lane < count; ++lane) {
      batch.id[lane] = ids[first + lane];
      batch.group.c.set(lane, tile.offset(ids[first + lane]));
    }
    batch.group.live = UINT32_MAX >> (FoldedGroup::count - count);
    if (tile.reference == nullptr) {
      start_plain(tile, queues, batch);
    } else {
      batch.group.start(tile);
      run_folded_batch(tile, work, batch);
    }
  }
  // Samples go back and forth between the two. Those that wait cost nothing, and are joined by more.
  for (PassLengths lengths(true); work.rebased.count() + queues.running.count() > 0;) {
    if (work.rebased.count() > queues.running.count()) {
      work.rebased.sweep(tile, [&](FoldedBatch& batch) { run_folded_batch(tile, work, batch); });
      continue;
    }
    run_whole_pass(tile, queues, lengths);
    for (std::size_t i = 0, total = queues.imprecise.take(); i < total; i += lanes) {
      const Whole lost = queues.imprecise.vector(i);
      lost.for_each(bits_of(lost.id >= all(0.0)),
                    [&](std::size_t id, const State& state) HWY_ATTR { work.rebased.add(tile, id, state); });
    }
  }
  const auto finish = tile.detailed ? finish_wholes<true> : finish_wholes<false>;
  finish(tile, queues.escaped, false);
  finish(tile, queues.resolved, true);
  describe_cycles(tile);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
