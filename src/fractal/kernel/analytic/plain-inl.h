// Plain iteration in doubles: all of a shallow view, and the chaotic end of a deep one.
// Passes of growing length sweep the queue and pack the survivors, which refills the lanes.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PLAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PLAIN_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PLAIN_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PLAIN_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/proofs-inl.h"
#include "fractal/kernel/analytic/tile_context-inl.h"
#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/cycles-inl.h"
#include "fractal/kernel/common/schedule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Enough independent vectors in flight to hide the latency of a step.
constexpr std::size_t plain_vectors = 3;

static_assert(plain_vectors * most_lanes == PassLengths::few);

/// A vector of samples during a pass. `kept` stops changing in a lane when its fate is known.
struct PlainLanes {
  Plain kept;
  ComplexVec z, d;
  ComplexVec start_z, start_d;  ///< What cycles are sought against.
  Vec near;                     ///< How close to that z a real part must come for the whole test.
  Vec peak;                     ///< The greatest part of d so far,
  Vec resolving;                ///< and its square at which dust is resolved.
  Mask live, escaped, resolved, imprecise;
};

/// The steps of one pass, for some vectors that are run together. Without `Detailed` and `Dusty` it has
/// nothing of what they need.
template <bool Detailed, bool Dusty, std::size_t Vectors, class Map>
class PlainPass {
 public:
  /// Runs the vectors from `first` for up to `runs` runs of steps, and sends each sample on. Returns how many it took.
  static HWY_NOINLINE std::size_t run(TileContext<Map>& tile, PlainQueues<Plain>& queues, std::size_t first,
                                      std::size_t runs) {
    constexpr std::size_t shortest_watched = 32;  // A shorter pass would seldom see a cycle.
    const bool watch = runs * static_cast<std::size_t>(tile.map.unchecked_steps()) >= shortest_watched;
    PlainLanes state[Vectors];
    Vec accumulators[Vectors][accumulator_count];
    RecentSteps recents[Detailed ? Vectors : 1];
#pragma GCC unroll 3
    for (std::size_t v = 0; v < Vectors; ++v) {
      begin(tile, queues.running.vector(first + v * lanes), watch, state[v]);
      const Vec ids = state[v].kept.id;
      if (Detailed)
        tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
          accumulators[v][accumulator] = tile.planes.accumulators[accumulator].read(ids);
        });
    }

    const ComplexVec drift = all(tile.drift());
    const Vec bailout = all(tile.bailout_norm());
    const Vec least_d = all(tile.reference != nullptr ? tile.least_plain_d : 0.0);
    std::size_t done = 0;
    for (Mask any_live = hn::FirstN(tag, 1); done < runs && any(any_live); ++done) {
      take_steps(tile, drift, state, recents);
      Mask any_return = any_live = hn::FirstN(tag, 0);
#pragma GCC unroll 3
      for (std::size_t v = 0; v < Vectors; ++v) {
        PlainLanes& s = state[v];
        const Mask taken = judge(tile, bailout, least_d, s);
        if constexpr (Detailed) accumulate(tile, recents[v], taken, accumulators[v]);
        any_live = hn::Or(any_live, s.live);
        any_return = hn::Or(any_return, hn::And(s.live, hn::Abs(s.z.re - s.start_z.re) <= s.near));
      }
      if (!any(any_return)) continue;
#pragma GCC unroll 3
      for (PlainLanes& s : state)
        s.live = hn::AndNot(CycleTest::after(s.kept.n, tile.julia).holds(s.z, s.d, s.start_z, s.start_d), s.live);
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
  static HWY_INLINE void begin(const TileContext<Map>& tile, const Plain& samples, bool watch, PlainLanes& s) {
    s.kept = samples;
    s.z = s.start_z = samples.z;
    s.d = s.start_d = samples.d;
    s.near = watch ? CycleTest::after(samples.n, tile.julia).z_share * hn::Min(size(s.z), all(1.0)) : all(-1.0);
    s.live = norm(s.z) <= all(tile.bailout_norm());
    s.escaped = hn::AndNot(s.live, samples.id >= all(0.0));
    s.resolved = s.imprecise = hn::FirstN(tag, 0);
    s.peak = all(0.0);
    s.resolving = Dusty ? tile.planes.resolving_norms.read(samples.id) : s.peak;
  }

  static HWY_INLINE void take_steps(const TileContext<Map>& tile, ComplexVec drift, PlainLanes (&state)[Vectors],
                                    RecentSteps* recents) {
    for (int i = 0; i < tile.map.unchecked_steps(); ++i) {
#pragma GCC unroll 3
      for (std::size_t v = 0; v < Vectors; ++v) {
        PlainLanes& s = state[v];
        if constexpr (Detailed) {
          recents[v].w[i] = s.z;
          recents[v].d[i] = s.d;
        }
        s.d = mul_add(tile.map.slope(s.z), s.d, drift);
        s.z = Detailed ? tile.map.next_unfused(s.z, s.kept.c) : tile.map.next(s.z, s.kept.c);
        if (Dusty) s.peak = rough_max(s.peak, rough_max(hn::Abs(s.d.re), hn::Abs(s.d.im)));
      }
    }
  }

  /// Decides each lane's fate after a run of steps. Returns those for which the run counts.
  static HWY_INLINE Mask judge(const TileContext<Map>& tile, Vec bailout, Vec least_d, PlainLanes& s) {
    const Mask bounded = hn::And(s.live, norm(s.z) <= bailout);
    const Mask lost = hn::And(bounded, size(s.d) < least_d);
    const Mask taken = hn::AndNot(lost, Detailed ? bounded : s.live);
    s.kept.z = choose(taken, s.z, s.kept.z);
    s.kept.d = choose(taken, s.d, s.kept.d);
    s.kept.n += hn::IfThenElseZero(taken, all(tile.map.unchecked_steps()));
    if (Detailed) s.escaped = hn::Or(s.escaped, hn::AndNot(bounded, s.live));
    s.imprecise = hn::Or(s.imprecise, lost);
    s.live = hn::AndNot(lost, bounded);
    if (Dusty) {
      const Mask resolved = hn::And(s.live, s.peak * s.peak > s.resolving);
      s.resolved = hn::Or(s.resolved, resolved);
      s.live = hn::AndNot(resolved, s.live);
    }
    return taken;
  }

  static HWY_INLINE void accumulate(const TileContext<Map>& tile, const RecentSteps& recent, Mask taken,
                                    Vec (&accumulators)[accumulator_count]) {
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      accumulators[accumulator] =
          hn::IfThenElse(taken, accumulated(accumulator, accumulators[accumulator], recent, tile.map.unchecked_steps()),
                         accumulators[accumulator]);
    });
  }

  static HWY_INLINE void send_on(TileContext<Map>& tile, PlainQueues<Plain>& queues, const PlainLanes& s) {
    const Plain& kept = s.kept;
    const Mask in_time = hn::And(s.live, kept.n <= all(tile.limit));
    tile.effort.undecided += hn::CountTrue(tag, hn::AndNot(in_time, s.live));
    queues.running.push(kept, in_time);
    queues.escaped.push(
        kept, Detailed ? s.escaped : hn::AndNot(norm(kept.z) <= all(tile.bailout_norm()), kept.id >= all(0.0)));
    if (Dusty && any(s.resolved)) queues.resolved.push(kept, s.resolved);
    if (any(s.imprecise)) queues.imprecise.push(kept, s.imprecise);
  }
};

template <std::size_t Vectors, class Map>
auto plain_pass_for(const TileContext<Map>& tile) {
  if (tile.detailed)
    return tile.clears_dust ? PlainPass<true, true, Vectors, Map>::run : PlainPass<true, false, Vectors, Map>::run;
  return tile.clears_dust ? PlainPass<false, true, Vectors, Map>::run : PlainPass<false, false, Vectors, Map>::run;
}

/// Offers the running samples for proof, and drops those that have one.
template <class Map>
void drop_proved(TileContext<Map>& tile, Queue& running) {
  if (running.count() == 0) return;
  const double count = hn::GetLane(running.vector(0).n);
  if (tile.interior.due(tile.effort.steps)) {
    std::vector<std::uint16_t> indexes;
    for (const double id : running.ids()) indexes.push_back(static_cast<std::uint16_t>(id));
    tile.interior.seek(indexes, count, tile.effort.steps);
  }
  if (!tile.interior.any()) return;
  const std::size_t total = running.take();
  for (std::size_t i = 0; i < total; i += lanes) {
    const Plain samples = running.vector(i);
    const unsigned live = bits_of(samples.id >= all(0.0));
    running.push(samples, mask_of(live & ~proved(tile, running.ids_from(i), samples.z, live, count)));
  }
}

/// Takes every running sample through one pass.
template <class Map>
void run_plain_pass(TileContext<Map>& tile, PlainQueues<Plain>& queues, PassLengths& lengths) {
  const auto run_length = static_cast<std::size_t>(tile.map.unchecked_steps());
  const auto full_pass = plain_pass_for<plain_vectors>(tile);
  // The last few samples of a tile can take most of its time.
  const auto short_pass = plain_pass_for<1>(tile);
  const std::size_t runs = lengths.next() / run_length;
  run_blocks(tile, queues.running, lengths, {plain_vectors, 1}, [&](std::size_t first, std::size_t total) {
    return (total - first <= lanes ? short_pass : full_pass)(tile, queues, first, runs) * run_length;
  });
  tile.count_plain_steps(static_cast<double>(lengths.age()));
  drop_proved(tile, queues.running);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
