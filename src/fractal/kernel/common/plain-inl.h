// Plain iteration of a built-in formula, in doubles and without perturbation: all of a shallow view, and the chaotic
// end of a deep one. *Passes* of growing length sweep the queue and pack the survivors, which refills the lanes. A pass
// is made of short *runs* of unchecked steps, and samples are tested after each run. Every sample in the queue is about
// to take the formula's first step, so a pass is a whole number of rounds of a hybrid.
//
// `empty_queues` (schedule-inl.h) calls `run_plain_pass`. z is an orbit's value, n its count of steps, and d its
// derivative by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_PLAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_PLAIN_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_PLAIN_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_PLAIN_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/context-inl.h"
#include "fractal/kernel/common/cycles-inl.h"
#include "fractal/kernel/common/schedule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A vector of samples during a pass. `kept` stops changing in a lane when its fate is known.
template <class Derivative>
struct PlainLanes {
  WholeOf<Derivative> kept;
  ComplexVec z, start_z;  ///< `start_z` is z at the start of the pass, for cycle detection.
  VectorOf<Derivative> d, start_d;
  Vec near;       ///< How close z's real part must come to `start_z`'s for the full cycle test.
  Vec peak;       ///< The greatest |re| or |im| of a complex d so far in the pass.
  Vec resolving;  ///< The |d|² at which the sample stops as dust: detail finer than the samples (see `Dust`).
  Mask live, escaped, resolved, imprecise, settled;
};

/// One pass, for `Vectors` vectors that are run together. `Detailed` compiles in the work for `stepwise_channels`, and
/// `Dusty` the work of clearing dust. `Quiet` is for a long pass, in most of whose runs no sample ends.
template <bool Detailed, bool Dusty, std::size_t Vectors, class Tile, bool Quiet = false>
class PlainPass {
  static_assert(!Quiet || (Tile::analytic && !Detailed));

  using Derivative = typename Tile::Derivative;
  using Lanes = PlainLanes<Derivative>;
  using Queues = PlainQueues<WholeOf<Derivative>>;

 public:
  /// Runs the vectors from sample `first` of the running queue for up to `length` steps, and puts each sample in its
  /// next queue. Returns the steps taken.
  static HWY_NOINLINE std::size_t run(Tile& tile, Queues& queues, std::size_t first, std::size_t length) {
    Lanes state[Vectors];
    Vec accumulators[Vectors][accumulator_count];
    RecentSteps recents[Detailed ? Vectors : 1];
#pragma GCC unroll 3
    for (std::size_t v = 0; v < Vectors; ++v) {
      begin(tile, queues.running.vector(first + v * lanes), length >= Tile::shortest_watched_pass, state[v]);
      const Vec ids = state[v].kept.id;
      if (Detailed)
        tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
          accumulators[v][accumulator] = tile.planes.accumulators[accumulator].read(ids);
        });
    }

    const auto drift = all(tile.plain_drift);
    const Limits limits{all(tile.bailout_norm()), all(tile.reference != nullptr ? tile.least_plain_d : 0.0)};
    std::size_t done = 0;
    std::size_t phase = 0;
    for (Mask any_live = hn::FirstN(tag, 1); done < length && any(any_live);) {
      const int steps =
          Tile::analytic ? tile.unchecked_steps() : std::min(tile.unchecked_steps(), static_cast<int>(length - done));
      if constexpr (Quiet) {
        tile.map.unrolled([&](const auto& map) __attribute__((always_inline))
                          HWY_ATTR { done += take_quiet_runs(map, length - done, drift, limits, state); });
      } else {
        take_steps(tile, steps, phase, drift, state, recents);
      }
      done += static_cast<std::size_t>(steps);
      Mask any_return = any_live = hn::FirstN(tag, 0);
#pragma GCC unroll 3
      for (std::size_t v = 0; v < Vectors; ++v) {
        Lanes& s = state[v];
        const Mask taken = judge(steps, limits, s);
        if constexpr (Detailed) accumulate(tile, recents[v], steps, taken, accumulators[v]);
        any_live = hn::Or(any_live, s.live);
        any_return = hn::Or(any_return, hn::And(s.live, may_have_returned(s)));
      }
      if (phase != 0 || !any(any_return)) continue;
      const Mask left = drop_settled(tile, state);
      // An analytic map takes one more run. Parts from releases 1.0 and 1.1 take their frame ranges from step counts
      // that include it.
      if (!Tile::analytic) any_live = left;
    }

#pragma GCC unroll 3
    for (std::size_t v = 0; v < Vectors; ++v) {
      const Vec ids = state[v].kept.id;
      if (Detailed)
        tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
          tile.planes.accumulators[accumulator].write(ids, accumulators[v][accumulator]);
        });
      send_on(tile, queues, state[v]);
    }
    return done;
  }

 private:
  struct Limits {
    Vec bailout;  ///< The |z|² beyond which a sample has escaped.
    Vec least_d;  ///< The |d| below which plain doubles are too imprecise.
  };

  static HWY_INLINE void begin(const Tile& tile, const WholeOf<Derivative>& samples, bool watch, Lanes& s) {
    s.kept = samples;
    s.z = s.start_z = samples.z;
    s.d = s.start_d = samples.d;
    // A hybrid's samples may have taken no step yet.
    const Vec n = Tile::analytic ? samples.n : samples.n + all(1.0);
    s.near = watch ? CycleTest::after(n, tile.julia).z_share * hn::Min(size(s.z), all(1.0)) : all(-1.0);
    s.live = norm(s.z) <= all(tile.bailout_norm());
    s.escaped = hn::AndNot(s.live, samples.id >= all(0.0));
    s.resolved = s.imprecise = s.settled = hn::FirstN(tag, 0);
    s.peak = all(0.0);
    s.resolving = Dusty ? tile.planes.resolving_norms.read(samples.id) : s.peak;
  }

  static HWY_INLINE void take_steps(const Tile& tile, int steps, std::size_t& phase, const VectorOf<Derivative>& drift,
                                    Lanes (&state)[Vectors], RecentSteps* recents) {
    for (int i = 0; i < steps; ++i, phase = tile.after(phase)) {
#pragma GCC unroll 3
      for (std::size_t v = 0; v < Vectors; ++v) {
        Lanes& s = state[v];
        if constexpr (Detailed) recents[v].set(static_cast<std::size_t>(i), s.z, s.d);
        tile.template step<!Detailed>(phase, s.z, s.d, s.kept.c, drift);
        if constexpr (Dusty && Tile::analytic) raise_peak(s);
      }
    }
  }

  /// Takes runs of steps, up to `most` steps in all, until a run may have ended some lane. That test is far cheaper
  /// than `judge`, to which the last run is left. Returns the steps of the runs before the last.
  static HWY_INLINE std::size_t take_quiet_runs(const auto& map, std::size_t most, ComplexVec drift,
                                                const Limits& limits, Lanes (&state)[Vectors]) {
    const auto steps = static_cast<std::size_t>(map.unchecked_steps());
    Mask live = hn::FirstN(tag, 0);
    for (const Lanes& s : state) live = hn::Or(live, s.live);
    if (!any(live)) most = 0;
    ComplexVec z[Vectors]{}, d[Vectors]{};
    std::size_t quiet = 0;
    for (;; quiet += steps) {
      for (std::size_t i = 0; i < steps; ++i) {
#pragma GCC unroll 3
        for (Lanes& s : state) {
          map.template step<true>(s.z, s.d, s.kept.c, drift);
          if constexpr (Dusty) raise_peak(s);
        }
      }
      if (quiet + steps >= most) break;
      Mask decided = hn::FirstN(tag, 0);
#pragma GCC unroll 3
      for (const Lanes& s : state) {
        Mask news = hn::Or(thinner_than(s.d, limits.least_d), may_have_returned(s));
        if constexpr (Dusty) news = hn::Or(news, is_resolved(s));
        decided = hn::Or(decided, hn::AndNot(hn::AndNot(news, norm(s.z) <= limits.bailout), s.live));
      }
      if (any(decided)) break;
#pragma GCC unroll 3
      for (std::size_t v = 0; v < Vectors; ++v) {
        z[v] = state[v].z;
        d[v] = state[v].d;
      }
    }
    if (quiet == 0) return 0;
#pragma GCC unroll 3
    for (std::size_t v = 0; v < Vectors; ++v)
      state[v].kept.update(state[v].live, z[v], d[v], static_cast<double>(quiet));
    return quiet;
  }

  static HWY_INLINE Mask may_have_returned(const Lanes& s) { return hn::Abs(s.z.re - s.start_z.re) <= s.near; }

  static HWY_INLINE Mask is_resolved(const Lanes& s) {
    return (Tile::analytic ? s.peak * s.peak : norm(s.d)) > s.resolving;
  }

  static HWY_INLINE void raise_peak(Lanes& s) {
    s.peak = rough_max(s.peak, rough_max(hn::Abs(s.d.re), hn::Abs(s.d.im)));
  }

  /// Decides each lane's fate after a run of steps. Returns the lanes that keep the run; the others are rolled back or
  /// had already ended.
  static HWY_INLINE Mask judge(int steps, const Limits& limits, Lanes& s) {
    const Mask bounded = hn::And(s.live, norm(s.z) <= limits.bailout);
    const Mask lost = hn::And(bounded, thinner_than(s.d, limits.least_d));
    const Mask taken = hn::AndNot(lost, Detailed ? bounded : s.live);
    s.kept.update(taken, s.z, s.d, steps);
    if (Detailed) s.escaped = hn::Or(s.escaped, hn::AndNot(bounded, s.live));
    s.imprecise = hn::Or(s.imprecise, lost);
    s.live = hn::AndNot(lost, bounded);
    if (Dusty) {
      const Mask resolved = hn::And(s.live, is_resolved(s));
      s.resolved = hn::Or(s.resolved, resolved);
      s.live = hn::AndNot(resolved, s.live);
    }
    return taken;
  }

  /// Ends the lanes that have settled on an attracting cycle. Returns the lanes that are still live in any of the
  /// vectors.
  static HWY_INLINE Mask drop_settled(const Tile& tile, Lanes (&state)[Vectors]) {
    Mask left = hn::FirstN(tag, 0);
#pragma GCC unroll 3
    for (Lanes& s : state) {
      const Mask settled =
          hn::And(s.live, CycleTest::after(s.kept.n, tile.julia).holds(s.z, s.d, s.start_z, s.start_d));
      s.settled = hn::Or(s.settled, settled);
      s.live = hn::AndNot(settled, s.live);
      left = hn::Or(left, s.live);
    }
    return left;
  }

  static HWY_INLINE void accumulate(const Tile& tile, const RecentSteps& recent, int steps, Mask taken,
                                    Vec (&accumulators)[accumulator_count]) {
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      accumulators[accumulator] = hn::IfThenElse(
          taken, accumulated(accumulator, accumulators[accumulator], recent, steps), accumulators[accumulator]);
    });
  }

  /// Puts each lane in the queue for its fate. A lane that has settled or passed the iteration limit goes in none.
  static HWY_INLINE void send_on(Tile& tile, Queues& queues, const Lanes& s) {
    const WholeOf<Derivative>& kept = s.kept;
    const Mask in_time = hn::And(s.live, kept.n <= all(tile.limit));
    tile.effort.undecided += hn::CountTrue(tag, hn::AndNot(in_time, s.live));
    queues.running.push(kept, in_time);
    queues.escaped.push(
        kept, Detailed ? s.escaped : hn::AndNot(norm(kept.z) <= all(tile.bailout_norm()), kept.id >= all(0.0)));
    if (Dusty && any(s.resolved)) queues.resolved.push(kept, s.resolved);
    if (any(s.imprecise)) queues.imprecise.push(kept, s.imprecise);
    if (tile.describes_cycles && any(s.settled))
      kept.for_each(bits_of(s.settled), [&](std::size_t id, Complex z, const Derivative& d, double n) {
        tile.settle(id, Visit<Derivative>{z, d, 0, n});
      });
  }
};

/// The `PlainPass::run` that suits this tile and a pass of `length` steps.
template <std::size_t Vectors, class Tile>
auto plain_pass_for(const Tile& tile, std::size_t length) {
  if constexpr (Tile::analytic) {
    constexpr std::size_t shortest_quiet_pass = 256;
    if (length >= shortest_quiet_pass && !tile.detailed && tile.lattice.options.quiet_runs)
      return tile.clears_dust ? PlainPass<false, true, Vectors, Tile, true>::run
                              : PlainPass<false, false, Vectors, Tile, true>::run;
  }
  if (tile.detailed)
    return tile.clears_dust ? PlainPass<true, true, Vectors, Tile>::run : PlainPass<true, false, Vectors, Tile>::run;
  return tile.clears_dust ? PlainPass<false, true, Vectors, Tile>::run : PlainPass<false, false, Vectors, Tile>::run;
}

/// Takes every running sample through one pass, of about as many steps as `lengths` chooses.
template <class Tile>
void run_plain_pass(Tile& tile, PlainQueues<WholeOf<typename Tile::Derivative>>& queues, PassLengths& lengths) {
  std::size_t wanted = lengths.next();
  if constexpr (Tile::analytic) wanted = std::min(wanted, skip_plain_steps(tile, queues.running, lengths.age()));
  const std::size_t length = tile.pass_length(wanted);
  const auto full_pass = plain_pass_for<Tile::plain_vectors>(tile, length);
  // The last few samples of a tile can take most of its time.
  const auto short_pass = plain_pass_for<1>(tile, length);
  run_blocks(tile, queues.running, lengths, {Tile::plain_vectors, Tile::costs.plain_step},
             [&](std::size_t first, std::size_t total) {
               return (total - first <= lanes ? short_pass : full_pass)(tile, queues, first, length);
             });
  tile.count_plain_steps(static_cast<double>(lengths.age()));
  if constexpr (Tile::analytic) drop_proved(tile, queues.running);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
