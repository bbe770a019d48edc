// Runs groups of samples along a reference until each has rebased, escaped, or can go on in plain doubles.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_BATCHES_INL_H
#endif

#include <hwy/highway.h>

#include <bitset>

#include "fractal/kernel/common/rebase_order.h"
#include "fractal/kernel/folded/perturbation-inl.h"
#include "fractal/kernel/folded/plain-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A group of the tile's samples, each with its own count.
struct FoldedBatch {
  FoldedGroup group;
  alignas(64) std::array<double, FoldedGroup::count> id{};
  alignas(64) std::array<double, FoldedGroup::count> n{};  ///< Steps taken before `group.steps` began.
};

/// Samples that stand at the start of an orbit of 0, by their phase.
class RebasedSamples {
 public:
  void reset(std::size_t phases) {
    waiting_.assign(phases, {});
    count_ = 0;
    seen_.reset();
    budgets_.fill(bla_budget);
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  void keep_budget(std::size_t id, double budget) { budgets_[id] = static_cast<float>(budget); }

  /// Takes a sample in, unless it has reached the limit or settled on a cycle.
  HWY_INLINE void add(FoldedContext& tile, std::size_t id, const State& now) {
    if (now.n > tile.limit) {
      ++tile.effort.undecided;
      return;
    }
    Member& member = members_[id];
    if (seen_[id] && settled(tile, now, member.earlier)) return tile.settle(id, now);
    if (!seen_[id] || now.n > member.earlier.n * checkpoint_growth) member.earlier = now;
    seen_[id] = true;
    member.now = now;
    member.log_size = rough_log2(std::max(extent(now.z), std::min(extent(now.d), 1.0) * least_size_in_d)) +
                      static_cast<double>(now.unit);
    waiting_[tile.phase_of(now.n)].push_back(static_cast<std::uint16_t>(id));
    ++count_;
  }

  /// Hands those at the commonest phase to `run`, a batch at a time. `run` may add them again.
  template <class Run>
  void sweep(const FoldedContext& tile, const Run& run) {
    const auto fullest = std::ranges::max_element(waiting_, {}, [](const auto& ids) { return ids.size(); });
    count_ -= fullest->size();
    sort_by_size(*fullest, sorted_, [&](std::uint16_t id) { return members_[id].log_size; });
    for (std::size_t next = 0; next < sorted_.size();) {
      FoldedBatch batch{};
      batch.group.phase = static_cast<std::size_t>(fullest - waiting_.begin());
      next += gather(tile, next, batch);
      run(batch);
    }
  }

 private:
  struct Member {
    State now;
    State earlier;
    double log_size;
  };

  static HWY_INLINE bool settled(const FoldedContext& tile, const State& now, const State& earlier) {
    const auto log_merged =
        static_cast<double>(std::min<std::int64_t>(tile.axes.exponent, 0) * tile.highest_power + log_merged_margin);
    if (tile.julia && rough_log2(extent(now.d)) + static_cast<double>(now.unit) < log_merged) return true;
    const double factor = pow2(earlier.unit - now.unit);
    if (std::abs(now.z.re - earlier.z.re * factor) > extent(now.z) * far_from_return) return false;
    return now.n > earlier.n && tile.phase_of(now.n - earlier.n) == 0 &&
           any(has_settled(CycleTest::after(all(now.n), tile.julia), all(now.z), all(now.d), all(earlier.z * factor),
                           all(earlier.d * factor)));
  }

  std::size_t gather(const FoldedContext& tile, std::size_t first, FoldedBatch& batch) const {
    const double log_size = members_[sorted_[first]].log_size;
    FoldedGroup& group = batch.group;
    group.orbit = &tile.reference->critical[group.phase];
    group.unit = unit_for(log_size);
    std::size_t lane = 0;
    for (; lane < FoldedGroup::count && first + lane < sorted_.size(); ++lane) {
      const std::size_t id = sorted_[first + lane];
      const Member& member = members_[id];
      if (std::abs(member.log_size - log_size) > widest_spread / 2) break;
      const double factor = pow2(member.now.unit - group.unit);
      group.values.set(lane, member.now.z * factor, member.now.d * factor);
      group.c.set(lane, tile.offset(id));
      group.budget = std::min<double>(group.budget, budgets_[id]);
      group.live |= 1U << lane;
      batch.id[lane] = static_cast<double>(id);
      batch.n[lane] = member.now.n;
    }
    group.prepare(tile);
    return lane;
  }

  std::array<Member, tile_area> members_{};
  Plane<float> budgets_{};
  std::bitset<tile_area> seen_;
  std::vector<std::vector<std::uint16_t>> waiting_;
  std::vector<std::uint16_t> sorted_;
  std::size_t count_ = 0;
};

/// Everything that the stages of one thread keep between calls.
struct FoldedWorkspace {
  SamplePlanes planes;
  WholeQueues wholes;
  RebasedSamples rebased;
};

/// Sends on those that have escaped, may go plain, or must rebase. The rules are those of analytic/batches-inl.h.
inline void release(FoldedContext& tile, FoldedWorkspace& work, FoldedBatch& batch) {
  FoldedGroup& group = batch.group;
  const ComplexExp reference = group.orbit->step_values(group.m).z.whole();
  const std::int64_t unit = unit_for(group.log_whole(reference));
  const Vec factor = all(pow2(group.unit - unit));
  const auto whole = [&](std::size_t i) HWY_ATTR {
    return Whole{group.values.z.vector(i) * factor + all(reference.narrow(unit)), group.values.d(i) * factor,
                 tile.plain_c(group.c.vector(i)), load(&batch.n[i]) + all(group.steps), load(&batch.id[i])};
  };
  // A sample that came back from plain doubles has its pass by 0 within the steps of one run.
  const bool may_go_plain =
      group.is_large() && group.phase == 0 && group.steps >= static_cast<double>(tile.unchecked_steps);
  const Vec bailout = all(unit == 0 ? tile.bailout_norm() + (tile.detailed ? escape_slack : 0) : HUGE_VAL);
  const Vec growth = all(group.walks > 4 ? HUGE_VAL : rebase_along_growth);
  std::uint32_t gone = 0;
  std::uint32_t must_rebase = group.at_end() ? group.live : 0;
  std::uint32_t may_rebase = 0;
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const Whole s = whole(i);
    const Vec z_size = size(group.values.z.vector(i)) * factor;
    const Vec w_size = size(s.z);
    const Mask live = mask_of(group.live >> i);
    const Mask escaped = hn::And(live, norm(s.z) > bailout);
    if (any(escaped)) work.wholes.escaped.push(s, escaped);
    gone |= bits_of(escaped) << i;
    if (may_go_plain) {
      const Mask plain = hn::AndNot(hn::Or(escaped, thinner_than(s.d, all(tile.plain_entry_d()))),
                                    hn::And(live, z_size > all(plain_offset_of_follower)));
      if (any(plain)) work.wholes.running.push(s, plain);
      gone |= bits_of(plain) << i;
    }
    must_rebase |= bits_of(w_size < z_size) << i;
    // Over |w|, so that products of d do not underflow.
    const Jacobian relative = s.d * (all(1.0) / w_size);
    if (tile.clears_dust) {
      const Mask left = hn::And(mask_of((group.live & ~gone) >> i), w_size > all(0.0));
      const Mask resolved =
          hn::And(left, norm(relative) > tile.planes.resolving_norms.read(s.id) * all(resolving_margin_in_copies));
      if (any(resolved)) work.wholes.resolved.push(s, resolved);
      gone |= bits_of(resolved) << i;
    }
    const Mask precise = hn::Not(thinner_than(relative, all(1 / rebase_along_samples)));
    may_rebase |= bits_of(hn::And(w_size < z_size * growth, precise)) << i;
  }
  const std::uint32_t rest = group.live & ~gone;
  const std::uint32_t rebasing = (must_rebase & rest) != 0 ? (must_rebase | may_rebase) & rest : 0;
  const std::uint32_t leaving = gone | rebasing;
  if (leaving == 0) return;
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    const Vec ids = hn::IfThenElse(mask_of(leaving >> i), load(&batch.id[i]), all(Queue::nobody));
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      tile.planes.accumulators[accumulator].write(ids, load(&group.accumulators.values[accumulator][i]));
    });
    if (const unsigned chosen = rebasing >> i & ((1U << lanes) - 1); chosen != 0)
      whole(i).for_each(chosen, [&](std::size_t id, const State& s) HWY_ATTR {
        work.rebased.add(tile, id, {s.z, s.d, unit, s.n});
      });
  }
  for (std::uint32_t each = leaving; each != 0; each &= each - 1)
    work.rebased.keep_budget(static_cast<std::size_t>(batch.id[static_cast<std::size_t>(std::countr_zero(each))]),
                             group.budget);
  group.live &= ~leaving;
  group.measure();
}

HWY_NOINLINE inline void run_folded_batch(FoldedContext& tile, FoldedWorkspace& work, FoldedBatch& batch) {
  FoldedGroup& group = batch.group;
  const double least_n =
      *std::min_element(batch.n.begin(), batch.n.begin() + static_cast<std::ptrdiff_t>(group.width()));
  tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
    for (std::size_t i = 0; i < group.width(); i += lanes)
      store(tile.planes.accumulators[accumulator].read(load(&batch.id[i])), &group.accumulators.values[accumulator][i]);
  });
  // A Julia sample may start nearer to 0 than to its reference, or outside the escape radius.
  const bool from_pixel = tile.julia && group.orbit == &tile.reference->start();
  while (least_n + group.steps <= tile.limit + 1) {
    constexpr double log_margin = 2;  // Covers the roughness of both sizes.
    const Complex point = group.orbit->rounded(group.m).z;
    const bool near_zero =
        extent(point) < Orbit::tiny_extent || rough_log2(extent(point)) <= group.log_z() + log_margin;
    const bool near_escape =
        tile.wholes && std::pow(abs(point) + group.z_size * pow2(group.unit), 2) > tile.escape_norm;
    if ((group.m > 0 || from_pixel) && (group.at_end() || near_zero || group.is_large() || near_escape))
      release(tile, work, batch);
    if (group.live == 0) return;
    advance(tile, group);
    tile.cancel.check();
  }
  tile.effort.undecided += static_cast<std::uint64_t>(std::popcount(group.live));
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
