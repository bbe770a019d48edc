// The queue of samples that have rebased: they have passed close to a critical point, and wait to follow its orbit in
// new groups.
//
// `BatchOf::rebase` (batch-inl.h) and `recover_imprecise` (release-inl.h) call `add`, and `sweep_rebased`
// (schedule-inl.h) calls `sweep`. z is a sample's offset, and d its derivative by the position. Both are stored "over
// 2^unit": divided by that.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_REBASE_QUEUE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_REBASE_QUEUE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_REBASE_QUEUE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_REBASE_QUEUE_INL_H
#endif

#include <hwy/highway.h>

#include <bitset>
#include <cassert>

#include "fractal/kernel/common/cycles-inl.h"
#include "fractal/kernel/common/rebase_order.h"
#include "fractal/kernel/common/tile_basics-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A sample at step n: its offset from a critical point and its derivative, over 2^unit. `Derivative` is `Complex` or
/// `Matrix`.
template <class Derivative>
struct Visit {
  Complex z;
  Derivative d;
  std::int64_t unit = 0;
  double n = 0;
  std::size_t orbit = 0;  ///< The number of the critical orbit that starts at that critical point.
};

/// Holds rebased samples, detects those that have settled on a cycle, and regroups the rest into batches. `Batch` must
/// have a `size` and a `Visit` type. A batch's lanes are filled between `open(tile, orbit, unit)` and `close(tile,
/// count)`.
template <class Batch>
class RebaseQueue {
 public:
  using Visit = typename Batch::Visit;

  /// Forgets the last tile.
  void reset() {
    for (std::vector<std::uint16_t>& ids : waiting_) ids.clear();
    count_ = 0;
    seen_.reset();
    budgets_.fill(bla_budget);
  }

  [[nodiscard]] std::size_t count() const { return count_; }

  /// Saves the remaining error budget of each lane in the bit mask `leaving`, for the sample's next batch.
  HWY_INLINE void keep_budgets(const Batch& batch, std::uint32_t leaving) {
    for_each_lane(leaving,
                  [&](std::size_t lane) { budgets_[batch.index(lane)] = static_cast<float>(batch.group.budget); });
  }

  /// How much further a sample's shortcuts may move it, in sample spacings.
  [[nodiscard]] float& budget(std::size_t id) { return budgets_[id]; }

  /// Whether a sample has reached the iteration limit or settled on a cycle. Either is recorded in the tile.
  template <class Tile>
  HWY_INLINE bool has_ended(Tile& tile, std::size_t id, const Visit& visit) {
    if (visit.n > tile.limit) {
      ++tile.effort.undecided;
      return true;
    }
    assert(id < tile_area);
    Member& member = members_[id];
    if (seen_[id] && settled(tile, visit, member.earlier) && tile.may_settle(visit)) {
      tile.settle(id, visit);
      return true;
    }
    if (!seen_[id] || visit.n > member.earlier.n * checkpoint_growth) member.earlier = visit;
    seen_[id] = true;
    return false;
  }

  /// Queues a sample, unless it has ended or a return map will take it on.
  template <class Tile>
  HWY_INLINE void add(Tile& tile, std::size_t id, const Visit& visit) {
    if constexpr (Tile::has_return_maps) {
      if (tile.returns.offer(id, {visit.z, visit.d, visit.unit, visit.n}) > 0) return;
    }
    if (has_ended(tile, id, visit)) return;
    Member& member = members_[id];
    member.now = visit;
    // A sample that lands exactly on the critical point takes its scale from its derivative.
    member.log_size = rough_log2(std::max(extent(visit.z), std::min(extent(visit.d), 1.0) * least_size_in_d)) +
                      static_cast<double>(visit.unit);
    if (HWY_UNLIKELY(visit.orbit >= waiting_.size())) waiting_.resize(visit.orbit + 1);
    waiting_[visit.orbit].push_back(static_cast<std::uint16_t>(id));
    ++count_;
  }

  /// Takes the samples of the orbit that has the most waiting, and hands them to `run` a batch at a time. `run` may add
  /// them again.
  template <class Tile, class Run>
  void sweep(const Tile& tile, const Run& run) {
    const auto fullest = std::ranges::max_element(waiting_, {}, [](const auto& ids) { return ids.size(); });
    count_ -= fullest->size();
    sort_by_size(*fullest, sorted_, [&](std::uint16_t id) { return members_[id].log_size; });
    for (std::size_t next = 0; next < sorted_.size();) {
      Batch batch;
      next += gather(tile, next, batch);
      run(batch);
    }
  }

 private:
  struct Member {
    Visit now;
    Visit earlier;  ///< The checkpoint for cycle detection.
    double log_size;
  };

  static HWY_INLINE bool settled(const TileBasics& tile, const Visit& now, const Visit& earlier) {
    if (tile.julia && rough_log2(extent(now.d)) + static_cast<double>(now.unit) < tile.log_merged) return true;
    const double factor = pow2(earlier.unit - now.unit);
    if (std::abs(now.z.re - earlier.z.re * factor) > extent(now.z) * far_from_return) return false;
    return now.n > earlier.n && now.orbit == earlier.orbit &&
           any(CycleTest::after(all(now.n), tile.julia)
                   .holds(all(now.z), all(now.d), all(earlier.z * factor), all(earlier.d * factor)));
  }

  /// Fills `batch` with samples of similar size from `sorted_[first]` on, and returns how many.
  template <class Tile>
  std::size_t gather(const Tile& tile, std::size_t first, Batch& batch) const {
    const Member& least = members_[sorted_[first]];
    const std::int64_t unit = unit_for(least.log_size);
    batch.open(tile, least.now.orbit, unit);
    std::size_t lane = 0;
    for (; lane < Batch::size && first + lane < sorted_.size(); ++lane) {
      const std::size_t id = sorted_[first + lane];
      const Member& member = members_[id];
      if (std::abs(member.log_size - least.log_size) > widest_spread / 2) break;
      const double factor = pow2(member.now.unit - unit);
      batch.fill(tile, lane, id, {member.now.z * factor, member.now.d * factor, unit, member.now.n}, budgets_[id]);
    }
    batch.close(tile, lane);
    return lane;
  }

  std::array<Member, tile_area> members_{};
  Plane<float> budgets_{};
  std::bitset<tile_area> seen_;
  std::vector<std::vector<std::uint16_t>> waiting_;  ///< Sample ids, for each critical orbit.
  std::vector<std::uint16_t> sorted_;
  std::size_t count_ = 0;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
