// Runs batches of samples along a reference orbit, by perturbation, until each sample has left its batch. A map (a
// formula's arithmetic; see context-inl.h) supplies `release`, which sends on the samples that leave, and `advance`,
// which moves a group along the orbit. The built-in formulas have theirs in release-inl.h and walk-inl.h.
//
// `run_batch` is called for new samples by `TileRun` (series/squares-inl.h) and `run_without_series`
// (fresh_samples-inl.h), and for rebased ones by `sweep_rebased` (schedule-inl.h). group-inl.h defines the letters Z,
// z, w, c, d, n and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_BATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_BATCH_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_BATCH_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_BATCH_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/group-inl.h"
#include "fractal/kernel/common/schedule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A `Group` of the tile's samples that are iterated together, with each sample's id, count and accumulators.
template <class Group>
struct BatchOf {
  using Visit = HWY_NAMESPACE::Visit<decltype(Group().d.one(0))>;
  static constexpr std::size_t size = Group::count;

  Group group;
  alignas(64) std::array<double, size> id;  ///< Each lane's index in the tile's arrays.
  alignas(64) std::array<double, size> n;   ///< Each lane's count when `group.steps` was 0.
  GroupAccumulators<size> accumulators;
  bool thinned = false;  ///< Whether any samples have left for the rebase queue.

  /// Starts filling the batch with offsets, over 2^unit, from the start of the critical orbit with this number.
  void open(const auto& tile, std::size_t orbit, std::int64_t unit) {
    std::tie(group.reference, group.phase) = tile.critical_orbit(orbit);
    group.unit = unit;
  }

  /// Puts a sample in a lane. Its offsets must be in the batch's unit.
  HWY_INLINE void fill(const auto& tile, std::size_t lane, std::size_t sample, const Visit& visit, double budget) {
    group.set(lane, visit.z, visit.d);
    group.c.set(lane, tile.offset(sample));
    group.budget = std::min(group.budget, budget);
    id[lane] = static_cast<double>(sample);
    n[lane] = visit.n;
  }

  /// Ends filling the batch, whose first `count` lanes hold samples.
  void close(const auto& tile, std::size_t count) {
    for (std::size_t lane = count; lane < size; ++lane) {
      group.set(lane, Complex{}, decltype(Visit::d){});
      group.c.set(lane, Complex{});
      id[lane] = n[lane] = 0;
    }
    group.live = Group::first_lanes(count);
    if constexpr (Group::has_memory) tile.recall_memory(*this);
    group.prepare(tile);
  }

  /// Where a lane's sample lies in the tile's arrays.
  [[nodiscard]] std::size_t index(std::size_t lane) const {
    return static_cast<std::size_t>(static_cast<int>(id[lane]));
  }

  [[nodiscard]] double least_n() const { return *std::min_element(n.begin(), n.begin() + std::bit_width(group.live)); }

  /// Puts the lanes in the bit mask `leaving` in the rebase queue, as offsets from the start of the critical orbit
  /// numbered `orbit`. `scale.reference` is the current reference point minus that start.
  HWY_INLINE void rebase(auto& tile, RebaseQueue<BatchOf>& rebased, std::uint32_t leaving, const WholeScale& scale,
                         std::size_t orbit) {
    for_each_lane(leaving, [&](std::size_t lane) HWY_ATTR {
      rebased.add(tile, index(lane),
                  {group.z.one(lane) * scale.offset_factor + scale.reference, group.d.one(lane) * scale.offset_factor,
                   scale.unit, n[lane] + group.steps, orbit});
    });
    thinned |= leaving != 0;
  }

  /// Takes the lanes in the bit mask `leaving` out of the group, and saves their accumulators and error budgets.
  HWY_INLINE void drop(TileBasics& tile, RebaseQueue<BatchOf>& rebased, std::uint32_t leaving) {
    if (leaving == 0) return;
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      for (std::size_t i = 0; i < group.width(); i += lanes) {
        const Vec ids = hn::IfThenElse(mask_of(leaving >> i), load(&id[i]), all(Queue::nobody));
        tile.planes.accumulators[accumulator].write(ids, load(&accumulators.values[accumulator][i]));
      }
    });
    rebased.keep_budgets(*this, leaving);
    group.live &= ~leaving;
    if (group.live != 0) group.clear_empty_lanes();
  }
};

/// Decides which lanes of a group rebase (Zhuoran, "Another solution to perturbation glitches", 2021).
class Rebasing {
 public:
  /// Samples go along with one that must rebase if that makes their offsets at most `growth` times as large.
  HWY_INLINE explicit Rebasing(double growth) : growth_(growth) {}

  /// Tests the vector that starts at lane `i`. `w_size` is the size of the offset from the critical point, and `z_size`
  /// the size of the offset from the reference.
  HWY_INLINE void look(std::size_t i, Vec w_size, Vec z_size, const auto& d) {
    // Rebase before Z + z cancels: beyond that, z has lost the bits that tell samples apart.
    must_ |= bits_of(w_size < z_size) << i;
    // Samples that lose next to no precision by rebasing go along, which keeps batches full.
    may_ |= bits_of(hn::And(w_size < z_size * all(growth_), leverage_below(w_size, d, rebase_along_samples))) << i;
  }

  /// The `candidates` that rebase, as a bit mask. At the end of the reference orbit all of them do.
  [[nodiscard]] std::uint32_t among(std::uint32_t candidates, bool at_end) const {
    return at_end ? candidates : (must_ & candidates) != 0 ? (must_ | may_) & candidates : 0;
  }

 private:
  double growth_;
  std::uint32_t must_ = 0;
  std::uint32_t may_ = 0;
};

/// Stands in for `BatchShortcuts`, of analytic/shortcuts-inl.h, in any other map.
struct NoShortcuts {};
template <class Derivative>
NoShortcuts shortcuts_for(const TileContext<Derivative, true>& /*tile*/, const auto& /*batch*/) {
  return {};
}

/// Moves a batch along its reference. A map whose samples may leave during a move has an overload of its own.
template <class Tile, class Work, class Group>
requires(!Group::has_memory) HWY_INLINE void advance_batch(Tile& tile, Work& /*work*/, BatchOf<Group>& batch) {
  advance(tile, batch.group, batch.accumulators);
}

/// Iterates a batch until every sample has left it or reached the iteration limit.
template <class Tile, class Work, class Group>
HWY_NOINLINE void run_batch(Tile& tile, Work& work, BatchOf<Group>& batch) {
  Group& group = batch.group;
  assert(group.live != 0 && tile.reference != nullptr);
  const double least_n = batch.least_n();
  auto shortcuts = shortcuts_for(tile, batch);
  tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
    for (std::size_t i = 0; i < group.width(); i += lanes)
      store(tile.planes.accumulators[accumulator].read(load(&batch.id[i])), &batch.accumulators.values[accumulator][i]);
  });
  while (least_n + group.steps <= tile.limit + 1) {
    release(tile, work, batch, shortcuts);
    if (group.live == 0) return;
    advance_batch(tile, work, batch);
    tile.cancel.check();
  }
  tile.effort.undecided += static_cast<std::uint64_t>(std::popcount(group.live));
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
