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

#include <bitset>
#include <cassert>
#include <vector>

#include "fractal/kernel/analytic/perturbation-inl.h"
#include "fractal/kernel/common/cycles-inl.h"
#include "fractal/kernel/common/rebase_order.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr std::size_t group_size = 16;

/// A group of the tile's samples, each with its own count.
struct Batch {
  Group<group_size> group;
  alignas(64) std::array<double, group_size> id;
  alignas(64) std::array<double, group_size> n;  ///< Steps taken before `group.steps` began.
  GroupAccumulators<group_size> accumulators;
  unsigned live = 0;
  bool thinned = false;  ///< Whether some have left for the rebase queue.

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

class RebaseQueue {
 public:
  /// Forgets the last tile.
  void reset() {
    waiting_.clear();
    seen_.reset();
    budgets_.fill(bla_budget);
  }

  [[nodiscard]] std::size_t count() const { return waiting_.size(); }

  /// Notes what is left of the budgets of some lanes, as bits, that are leaving a batch.
  HWY_INLINE void keep_budgets(const Batch& batch, unsigned leaving) {
    for (; leaving != 0; leaving &= leaving - 1)
      budgets_[batch.index(static_cast<std::size_t>(std::countr_zero(leaving)))] =
          static_cast<float>(batch.group.budget);
  }

  /// A sample's whole value and derivative, over 2^unit.
  struct Visit {
    Complex z;
    Complex d;
    std::int64_t unit;
    double n;
  };

  /// Takes a sample in, unless it has reached the limit or settled on a cycle.
  template <class Map>
  HWY_INLINE void add(TileContext<Map>& tile, std::size_t id, const Visit& visit) {
    if (visit.n > tile.limit) {
      ++tile.effort.undecided;
      return;
    }
    assert(id < tile_area);
    Member& member = members_[id];
    if (seen_[id] && settled(tile, visit, member.earlier)) return;
    if (!seen_[id] || visit.n > member.earlier.n * checkpoint_growth) member.earlier = visit;
    seen_[id] = true;
    member.now = visit;
    // A sample that lands exactly on 0 is as large as its derivative for the purpose of scaling.
    member.log_size = rough_log2(std::max(extent(visit.z), std::min(extent(visit.d), 1.0) * least_size_in_d)) +
                      static_cast<double>(visit.unit);
    waiting_.push_back(static_cast<std::uint16_t>(id));
  }

  /// Hands everyone now waiting to `run`, a batch at a time. `run` may add them again.
  template <class Map, class Run>
  void sweep(const TileContext<Map>& tile, const Run& run) {
    sort_by_size(waiting_, sorted_, [&](std::uint16_t id) { return members_[id].log_size; });
    for (std::size_t next = 0; next < sorted_.size();) {
      Batch batch;
      next += gather(tile, next, batch);
      run(batch);
    }
  }

 private:
  struct Member {
    Visit now;
    Visit earlier;
    double log_size;
  };

  template <class Map>
  static HWY_INLINE bool settled(const TileContext<Map>& tile, const Visit& now, const Visit& earlier) {
    // In a Julia set a derivative this small means that the whole neighbourhood has merged.
    const auto log_merged =
        static_cast<double>(std::min<std::int64_t>(tile.step.exponent, 0) * tile.map.power() + log_merged_margin);
    if (tile.julia && rough_log2(extent(now.d)) + static_cast<double>(now.unit) < log_merged) return true;
    const double factor = pow2(earlier.unit - now.unit);
    if (std::abs(now.z.re - earlier.z.re * factor) > extent(now.z) * far_from_return) return false;
    return any(CycleTest::after(all(now.n), tile.julia)
                   .holds(all(now.z), all(now.d), all(earlier.z * factor), all(earlier.d * factor)));
  }

  template <class Map>
  std::size_t gather(const TileContext<Map>& tile, std::size_t first, Batch& batch) const {
    const double log_size = members_[sorted_[first]].log_size;
    Group<group_size>& group = batch.group;
    group.reference = &tile.reference->critical;
    group.unit = unit_for(log_size);
    std::size_t count = 0;
    for (; count < group_size && first + count < sorted_.size(); ++count) {
      const std::size_t id = sorted_[first + count];
      const Member& member = members_[id];
      if (std::abs(member.log_size - log_size) > widest_spread / 2) break;
      const double factor = pow2(member.now.unit - group.unit);
      group.z.set(count, member.now.z * factor);
      group.d.set(count, member.now.d * factor);
      group.c.set(count, tile.offset(id));
      group.budget = std::min<double>(group.budget, budgets_[id]);
      batch.id[count] = static_cast<double>(id);
      batch.n[count] = member.now.n;
    }
    for (std::size_t lane = count; lane < group_size; ++lane) {
      for (auto* values : {&group.z, &group.d, &group.c}) values->set(lane, Complex{});
      batch.id[lane] = batch.n[lane] = 0;
    }
    batch.live = (1U << count) - 1;
    group.prepare(tile);
    return count;
  }

  std::array<Member, tile_area> members_{};
  Plane<float> budgets_{};
  std::bitset<tile_area> seen_;
  std::vector<std::uint16_t> waiting_, sorted_;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
