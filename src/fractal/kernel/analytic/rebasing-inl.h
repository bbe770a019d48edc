// Samples that have rebased (Zhuoran, "Another solution to perturbation glitches", 2021). They all stand at the start
// of the critical orbit, so any of them can form a group; those of like size are put together, because the largest
// limits the BLAs.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_REBASING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_REBASING_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_REBASING_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_REBASING_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/perturbation-inl.h"
#include "fractal/kernel/common/rebase_queue-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr std::size_t group_size = 16;

/// A group of the tile's samples, each with its own count.
struct Batch {
  using Visit = HWY_NAMESPACE::Visit<Complex>;
  static constexpr std::size_t size = group_size;
  Group<group_size> group;
  alignas(64) std::array<double, group_size> id;
  alignas(64) std::array<double, group_size> n;  ///< Steps taken before `group.steps` began.
  GroupAccumulators<group_size> accumulators;
  unsigned live = 0;
  bool thinned = false;  ///< Whether some have left for the rebase queue.

  void open(const auto& tile, std::size_t /*orbit*/, std::int64_t unit) {
    group.reference = &tile.reference->critical;
    group.unit = unit;
  }

  void close(const auto& tile, std::size_t count) {
    for (std::size_t lane = count; lane < group_size; ++lane) {
      for (auto* values : {&group.z, &group.d, &group.c}) values->set(lane, Complex{});
      id[lane] = n[lane] = 0;
    }
    live = (1U << count) - 1;
    group.prepare(tile);
  }

  /// Where a lane's sample lies in the tile's arrays.
  [[nodiscard]] std::size_t index(std::size_t lane) const {
    return static_cast<std::size_t>(static_cast<int>(id[lane]));
  }

  /// An empty lane follows the reference exactly, so it never limits the others.
  HWY_INLINE void clear_empty_lanes() {
    for (std::size_t i = 0; i < group_size; i += lanes) {
      for (auto* values : {&group.z, &group.c})
        values->set(i, choose(mask_of(live >> i), values->vector(i), all(Complex{})));
    }
    group.measure();
  }
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
