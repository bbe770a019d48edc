// Runs a tile without series approximation, so that every sample starts from z₀. The formula's map (see context-inl.h)
// supplies `start_plain` and `start_group` for that.
//
// folded_kernel.cpp and written_kernel.cpp call `run_without_series` for each tile. z₀ is an orbit's first value, and a
// group's c holds its samples' offsets from the lattice's centre.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_FRESH_SAMPLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_FRESH_SAMPLES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_FRESH_SAMPLES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_FRESH_SAMPLES_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/batch-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The indexes of the requested samples, ordered in 8×8 squares so that the samples of a batch lie together.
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

/// Iterates the samples with these indexes. Those that escape, or are resolved as dust (detail finer than the samples),
/// are left in their queues to be finished.
template <class Tile, class Work>
void run_from_start(Tile& tile, Work& work, std::span<const std::uint16_t> ids) {
  using Batch = typename Work::Batch;
  work.reset();
  tile.effort.steps += ids.size() * cost::fresh_sample;
  for (std::size_t first = 0; first < ids.size(); first += Batch::size) {
    Batch batch{};
    const std::size_t count = std::min(Batch::size, ids.size() - first);
    for (std::size_t lane = 0; lane < count; ++lane) {
      batch.id[lane] = ids[first + lane];
      batch.group.c.set(lane, tile.offset(ids[first + lane]));
    }
    batch.group.live = batch.group.first_lanes(count);
    if (tile.reference == nullptr) {
      start_plain(tile, work, batch);
    } else {
      start_group(tile, batch);
      run_batch(tile, work, batch);
    }
  }
  empty_queues(tile, work);
}

/// The same for every requested sample.
template <class Tile, class Work>
void run_without_series(Tile& tile, Work& work, const TileRequest& request) {
  const std::vector<std::uint16_t> ids = wanted_ids(request);
  tile.effort.samples += ids.size();
  run_from_start(tile, work, ids);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
