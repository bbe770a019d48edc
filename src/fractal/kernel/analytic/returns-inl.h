// Takes the samples of the `ReturnQueue` through their return maps (return_step-inl.h), and sends each on: to another
// map if it is near 0 again, and otherwise to plain doubles or to perturbation.
//
// `empty_queues` (common/schedule-inl.h) calls `sweep_returns`. common/group-inl.h defines the letters Z, z, w, d, n
// and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURNS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURNS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURNS_INL_H
#endif

#include <hwy/highway.h>

#include <numeric>

#include "fractal/kernel/analytic/return_step-inl.h"
#include "fractal/kernel/analytic/shortcuts-inl.h"
#include "fractal/kernel/common/release-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Up to `group_size` samples that take one map together, as many times in a row as it suits each of them.
template <class Power>
class ReturnRun {
  using Step = ReturnStep<Power, group_size>;

 public:
  ReturnRun(AnalyticMap<Power>& tile, Workspace& work, std::size_t number)
      : tile_(tile),
        work_(work),
        number_(number),
        map_(tile.returns.map(number), tile.map.power(), tile.returns.log_c()),
        least_t_(std::max(0x1p-300,
                          rough_exp2(tile.returns.log_s_of_longer(number) - static_cast<double>(map_.map.log_s)))) {}

  /// Runs some samples. Once half of them have left, the rest go back to the queue to fill new vectors, unless they
  /// are all that there is.
  void run(std::span<const std::uint16_t> ids) {
    for (const std::uint16_t id : ids) {
      if (!has_ended(id)) add(id);
      if (count_ == group_size) flush(ids.size() > group_size ? group_size / 2 : 0);
    }
    if (count_ > 0) flush(ids.size() > group_size ? group_size / 2 : 0);
  }

 private:
  /// Most samples take a few maps, and are not worth testing for a cycle.
  static constexpr std::uint32_t untested_visits = 6;
  static constexpr double fewest_repeats = 8;

  /// What the tests need to know about the maps that a vector has taken since the last.
  struct Extremes {
    Vec greatest_t;
    Vec greatest_d;   ///< Of the derivative of t.
    Vec least_new_d;  ///< Of the derivative that a map gave.
    Mask sound;       ///< The live lanes that have neither overflowed nor lost precision by rebasing.

    template <bool First>
    HWY_INLINE void note(const ReturnInput& in, ComplexVec new_d) {
      // Taking the map again rebases a sample, so its leverage in t must be below this.
      constexpr double most_leverage = rebase_along_samples / Formula::max_power;
      const Vec d_size = size(in.d);
      sound = hn::And(sound, in.size < (First ? all(HUGE_VAL) : d_size * all(most_leverage)));
      sound = hn::And(sound, size(new_d) < all(HUGE_VAL));
      greatest_t = hn::Max(greatest_t, in.size);
      greatest_d = hn::Max(greatest_d, d_size);
      least_new_d = hn::Min(least_new_d, modulus_floor(new_d));
    }
  };

  HWY_INLINE bool has_ended(std::size_t id) {
    if (tile_.returns.visit(id) <= untested_visits) return false;
    const auto& [w, d, unit, n] = tile_.returns.state(id);
    if (tile_.interior.any()) {
      const auto number = static_cast<double>(id);
      if (proved(tile_, &number, all(w * pow2(unit)), 1, n) != 0) return true;
    }
    return work_.rebased.has_ended(tile_, id, {w, d, unit, n});
  }

  HWY_INLINE void add(std::size_t id) {
    const auto& [w, d, unit, n] = tile_.returns.state(id);
    const double factor = pow2(unit - map_.unit);
    start_.set(count_, w * factor, d * factor);
    ids_[count_] = id;
    n_[count_] = n;
    budgets_[count_] = work_.rebased.budget(id);
    resolving_[count_] = tile_.clears_dust ? tile_.planes.resolving_norms.values()[id] : HUGE_VAL;
    ++count_;
  }

  void flush(std::size_t fewest_lanes) {
    tile_.cancel.check();
    const std::size_t count = count_;
    // Empty lanes copy the first, so that they change none of the choices that are made for all.
    while (count_ < group_size) add(ids_[0]);
    count_ = 0;
    const Step step(tile_, map_, start_, [&] {
      ComplexArray<group_size> offsets;
      for (std::size_t lane = 0; lane < group_size; ++lane) offsets.set(lane, tile_.offset(ids_[lane]));
      return offsets;
    });
    for (std::size_t i = 0; i < group_size; i += lanes)
      store(hn::Sqrt(load(&resolving_[i])) * all(per_peak_), &resolving_[i]);
    moved_ = settled_ = 0;
    const auto total_n = [&] { return std::accumulate(n_.begin(), n_.begin() + count, 0.0); };
    const double n_before = total_n();
    std::uint32_t live = take<true>(step, decltype(Batch::group)::first_lanes(count), 1);
    std::size_t taken = 1;
    tile_.effort.steps += (cost::return_visit + cost::return_test) * group_size;
    const double most = std::max(fewest_repeats, n_[0] * (checkpoint_growth - 1) / steps_);
    while (static_cast<std::size_t>(std::popcount(live)) > fewest_lanes && static_cast<double>(taken) < most) {
      tile_.cancel.check();
      const std::size_t times = times_between_tests(taken);
      live = take<false>(step, live, times);
      taken += times;
      tile_.effort.steps += cost::return_test * group_size;
    }
    tile_.effort.steps += taken * step.effort() * group_size;
    tile_.returns.record(count, total_n() - n_before);
    for (std::size_t lane = 0; lane < count; ++lane) {
      if ((settled_ >> lane & 1U) == 0) (moved_ >> lane & 1U) != 0 ? send_on(lane) : refuse(ids_[lane]);
    }
  }

  /// How many times samples take the map before they are tested again, after so many times in a row. The numbers are
  /// prime, so that the tests come to every phase of nearly any cycle.
  static std::size_t times_between_tests(std::size_t taken) {
    return taken < 6 ? 1 : taken < 24 ? 3 : taken < 64 ? 7 : 13;
  }

  /// Takes the `live` lanes through the map so many times, if all of those suit them. Returns the lanes that may take
  /// it again. All lanes go on in `next_`, so that the next map need not wait for the tests of this one.
  template <bool First>
  HWY_INLINE std::uint32_t take(const Step& step, std::uint32_t live, std::size_t times) {
    std::uint32_t again = 0;
    for (std::size_t first = 0; first < group_size; first += Step::together * lanes) {
      if ((live >> first & ((1U << Step::together * lanes) - 1)) == 0) continue;
      ReturnInput in[Step::together];
      Value out[Step::together];
      Extremes extremes[Step::together];
#pragma GCC unroll 2
      for (std::size_t v = 0, i = first; v < Step::together; ++v, i += lanes) {
        in[v] = First ? step.input(start_.z.vector(i), start_.d.vector(i)) : next_[i / lanes];
        extremes[v] = {all(0.0), all(0.0), all(HUGE_VAL), mask_of(live >> i)};
      }
      for (std::size_t time = 0; time < times; ++time) {
        step.apply(first, in, out);
#pragma GCC unroll 2
        for (std::size_t v = 0; v < Step::together; ++v) {
          extremes[v].template note<First>(in[v], out[v].d);
          in[v] = step.input(whole(out[v].z), out[v].d * all(to_input_));
        }
      }
#pragma GCC unroll 2
      for (std::size_t v = 0, i = first; v < Step::together; ++v, i += lanes) {
        const Mask taken = keep(step, i, static_cast<double>(times), extremes[v], out[v]);
        next_[i / lanes] = in[v];
        again |= bits_of(hn::And(taken, hn::And(in[v].size <= all(step.reach()), in[v].size > all(least_t_)))) << i;
        First ? moved_ |= bits_of(taken) << i
              : settled_ |= settled(i, taken, whole(out[v].z), out[v].d * all(to_input_)) << i;
      }
    }
    return again & ~settled_;
  }

  /// The whole value for an offset from the map's end, in the unit of the map's inputs.
  [[nodiscard]] HWY_INLINE ComplexVec whole(ComplexVec z) const { return (z + all(map_.map.end)) * all(to_input_); }

  /// Keeps the results of the vector at lane `i` in the lanes that so many maps have suited, and returns those lanes.
  HWY_INLINE Mask keep(const Step& step, std::size_t i, double times, const Extremes& extremes, const Value& out) {
    const Vec budget = load(&budgets_[i]);
    const Vec error = step.error(extremes.greatest_t, extremes.least_new_d) * all(times);
    const Vec n = load(&n_[i]) + all(steps_ * times);
    const Mask accurate = hn::And(extremes.greatest_t <= all(step.reach()), error < allowed_error(budget));
    // Dust is resolved in plain doubles, which a sample enters once its offset is large. A map must not pass that step.
    const Mask may_resolve =
        hn::And(extremes.greatest_t > all(least_large_t_), extremes.greatest_d > load(&resolving_[i]));
    const Mask taken = hn::AndNot(may_resolve, hn::And(hn::And(extremes.sound, accurate), n <= all(tile_.limit)));
    end_.set(i, choose(taken, out.z, end_.z.vector(i)), choose(taken, out.d, end_.d.vector(i)));
    store(hn::IfThenElse(taken, n, load(&n_[i])), &n_[i]);
    store(budget - hn::IfThenElseZero(taken, error), &budgets_[i]);
    return taken;
  }

  /// The `candidates` in the vector at lane `i` that are back where they started, as a bit mask.
  [[nodiscard]] HWY_INLINE unsigned settled(std::size_t i, Mask candidates, ComplexVec w, ComplexVec d) const {
    const ComplexVec start = start_.z.vector(i);
    const Vec n = load(&n_[i]);
    if (HWY_LIKELY(!any(hn::And(candidates, hn::Abs(w.re - start.re) * n <= size(w) * all(returned_z_share)))))
      return 0;
    return bits_of(hn::And(candidates, CycleTest::after(n, tile_.julia).holds(w, d, start, start_.d.vector(i))));
  }

  HWY_INLINE void send_on(std::size_t lane) {
    const ReturnMap& map = map_.map;
    const std::size_t id = ids_[lane];
    const Complex z = end_.z.one(lane);
    const Complex d = end_.d.one(lane);
    const Complex w = z + map.end;
    work_.rebased.budget(id) = static_cast<float>(budgets_[lane]);
    const bool may_rebase = extent(w) < extent(d) * rebase_along_samples;
    if (may_rebase && tile_.returns.offer(id, {w, d, map.unit, n_[lane]}) > 0) return;
    const double factor = pow2(map.unit);
    if (extent(d) * factor > tile_.plain_entry_d() && extent(z) * factor > plain_offset_of_follower) {
      go_plain(id, w * factor, d * factor, n_[lane]);
    } else if (extent(w) < extent(z) * rebase_along_growth && may_rebase) {
      work_.rebased.add(tile_, id, {w, d, map.unit, n_[lane]});
    } else {
      tile_.returns.hold(id, number_, {z, d, map.unit, n_[lane]});
    }
  }

  void refuse(std::size_t id) {
    if (tile_.returns.fall_back(id, number_)) return;
    const auto [w, d, unit, n] = tile_.returns.state(id);
    work_.rebased.add(tile_, id, {w, d, unit, n});
  }

  HWY_INLINE void go_plain(std::size_t id, Complex w, Complex d, double n) {
    const Complex c = tile_.julia ? tile_.constant : tile_.offset(id) * pow2(tile_.axes.exponent) + tile_.centre;
    work_.plain.running.push_one({w.re, w.im, d.re, d.im, c.re, c.im, n, static_cast<double>(id)});
  }

  AnalyticMap<Power>& tile_;
  Workspace& work_;
  std::size_t number_;
  TileReturnMap map_;
  double least_t_;  ///< A sample whose |t| falls below this leaves, for a longer map.
  double steps_ = static_cast<double>(map_.map.steps);
  double to_input_ = pow2(map_.map.unit - map_.unit);  ///< Converts the map's results to the unit of its inputs.
  double per_peak_ = rough_exp2(-map_.map.log_peak - 0.2);
  double least_large_t_ = plain_offset * per_peak_;  ///< With a smaller |t|, offsets stay too small for plain doubles.

  std::size_t count_ = 0;
  Offsets<Complex, group_size> start_;  ///< The samples' w and d before the first map, over 2^map_.unit.
  Offsets<Complex, group_size> end_{};  ///< Their z and d after the latest, over 2^map_.map.unit.
  ReturnInput next_[Step::vectors];
  std::array<std::size_t, group_size> ids_;
  alignas(64) std::array<double, group_size> n_;
  alignas(64) std::array<double, group_size> budgets_;
  /// The |d|² at which each sample stops as dust. While it runs, the derivative of t that could lead to that.
  alignas(64) std::array<double, group_size> resolving_;
  std::uint32_t moved_ = 0;    ///< The lanes that have taken the map at least once.
  std::uint32_t settled_ = 0;  ///< The lanes that have settled on a cycle.
};

/// Runs samples that have taken a map in batches, from the step of the reference at which it ends.
template <class Power>
void run_onward(AnalyticMap<Power>& tile, Workspace& work, const ReturnMap& map, std::span<const std::uint16_t> ids) {
  for (std::size_t first = 0; first < ids.size(); first += group_size) {
    const std::span<const std::uint16_t> some = ids.subspan(first, std::min(group_size, ids.size() - first));
    double least_size = 1;
    for (const std::uint16_t id : some) least_size = std::min(least_size, extent(tile.returns.state(id).w));
    Batch batch;
    batch.open(tile, 0, unit_for(rough_log2(least_size) + static_cast<double>(map.unit)));
    batch.group.m = map.steps;
    const double factor = pow2(map.unit - batch.group.unit);
    for (std::size_t lane = 0; lane < some.size(); ++lane) {
      const ReturnQueue::State& offset = tile.returns.state(some[lane]);
      batch.fill(tile, lane, some[lane], {offset.w * factor, offset.d * factor, 0, offset.n},
                 work.rebased.budget(some[lane]));
    }
    batch.close(tile, some.size());
    run_batch(tile, work, batch);
  }
}

/// Works on the fullest list of the tile's `ReturnQueue`.
template <class Power>
HWY_NOINLINE void sweep_returns(AnalyticMap<Power>& tile, Workspace& work) {
  const auto [number, is_onward, ids] = tile.returns.take();
  if (is_onward) return run_onward(tile, work, tile.returns.map(number), ids);
  if (tile.interior.due(tile.effort.steps))
    tile.interior.seek(ids, tile.returns.state(ids.front()).n, tile.effort.steps);
  ReturnRun(tile, work, number).run(ids);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
