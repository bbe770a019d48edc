// A tile of a map that takes its steps in turn. Beyond what `schedule-inl.h` asks, the map supplies `start_plain` and
// `start_group` for fresh samples, `release` to send on those that leave a group, and `advance` to move a group on.

#if defined(MANDELREEL_FRACTAL_KERNEL_STEPPED_TILE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_STEPPED_TILE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_STEPPED_TILE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_STEPPED_TILE_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/schedule-inl.h"
#include "fractal/kernel/stepped/group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A group of the tile's samples, each with its own count.
template <class Group>
struct SteppedBatch {
  using Visit = State;
  static constexpr std::size_t size = Group::count;

  Group group{};
  alignas(64) std::array<double, size> id{};
  alignas(64) std::array<double, size> n{};  ///< Steps taken before `group.steps` began.

  void open(const auto& tile, std::size_t orbit, std::int64_t unit) {
    std::tie(group.orbit, group.phase) = tile.critical_orbit(orbit);
    group.unit = unit;
  }

  void close(const SteppedContext& tile, std::size_t count) {
    group.live = UINT32_MAX >> (size - count);
    group.prepare(tile);
  }

  /// Takes some lanes, as bits, out of the group, and keeps what they will need again.
  void drop(SteppedContext& tile, RebaseQueue<SteppedBatch>& rebased, std::uint32_t leaving) {
    if (leaving == 0) return;
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      for (std::size_t i = 0; i < group.width(); i += lanes) {
        const Vec ids = hn::IfThenElse(mask_of(leaving >> i), load(&id[i]), all(Queue::nobody));
        tile.planes.accumulators[accumulator].write(ids, load(&group.accumulators.values[accumulator][i]));
      }
    });
    rebased.keep_budgets(*this, leaving);
    group.live &= ~leaving;
    group.measure();
  }
};

template <class Tile, class Work, class Group>
HWY_NOINLINE void run_batch(Tile& tile, Work& work, SteppedBatch<Group>& batch) {
  Group& group = batch.group;
  const double least_n =
      *std::min_element(batch.n.begin(), batch.n.begin() + static_cast<std::ptrdiff_t>(group.width()));
  tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
    for (std::size_t i = 0; i < group.width(); i += lanes)
      store(tile.planes.accumulators[accumulator].read(load(&batch.id[i])), &group.accumulators.values[accumulator][i]);
  });
  while (least_n + group.steps <= tile.limit + 1) {
    release(tile, work, batch);
    if (group.live == 0) return;
    advance(tile, group);
    tile.cancel.check();
  }
  tile.effort.undecided += static_cast<std::uint64_t>(std::popcount(group.live));
}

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

/// Leaves each sample that has escaped or been resolved in its queue.
template <class Tile, class Row, class Batch>
void run_stepped_tile(Tile& tile, WorkspaceOf<Row, Batch>& work, const TileRequest& request) {
  work.reset();
  const std::vector<std::uint16_t> ids = wanted_ids(request);
  tile.effort.samples += ids.size();
  tile.effort.steps += ids.size() * cost::fresh_sample;
  for (std::size_t first = 0; first < ids.size(); first += Batch::size) {
    Batch batch;
    const std::size_t count = std::min(Batch::size, ids.size() - first);
    for (std::size_t lane = 0; lane < count; ++lane) {
      batch.id[lane] = ids[first + lane];
      batch.group.c.set(lane, tile.offset(ids[first + lane]));
    }
    batch.group.live = UINT32_MAX >> (Batch::size - count);
    if (tile.reference == nullptr) {
      start_plain(tile, work.plain, batch);
    } else {
      start_group(tile, batch.group);
      run_batch(tile, work, batch);
    }
  }
  empty_fuller_queue_first(tile, work);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
