// Plain iteration in doubles, as in analytic/plain-inl.h. Every sample in the queue is about to take the formula's
// first step, so a pass is a whole number of rounds of a hybrid.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_PLAIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_PLAIN_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_PLAIN_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_PLAIN_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/cycles-inl.h"
#include "fractal/kernel/common/schedule-inl.h"
#include "fractal/kernel/folded/context-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A vector of samples, whole.
struct Whole {
  ComplexVec z;
  Jacobian d;
  ComplexVec c;
  Vec n;
  Vec id;

  template <class Self, class Visit>
  static HWY_INLINE void columns(Self& s, const Visit& visit) {
    visit(s.z.re, s.z.im, s.d.x.re, s.d.x.im, s.d.y.re, s.d.y.im, s.c.re, s.c.im, s.n, s.id);
  }

  HWY_INLINE void update(Mask chosen, ComplexVec new_z, const Jacobian& new_d, double steps) {
    z = choose(chosen, new_z, z);
    d = {choose(chosen, new_d.x, d.x), choose(chosen, new_d.y, d.y)};
    n += hn::IfThenElseZero(chosen, all(steps));
  }

  /// Visits some lanes, as bits, with their ids.
  template <class Visit>
  HWY_INLINE void for_each(unsigned chosen, const Visit& visit) const {
    std::array<ComplexArray<lanes>, 4> parts;
    parts[0].set(0, z);
    parts[1].set(0, d.x);
    parts[2].set(0, d.y);
    parts[3].set(0, ComplexVec{id, n});
    for (; chosen != 0; chosen &= chosen - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(chosen));
      visit(static_cast<std::size_t>(parts[3].re[lane]),
            State{parts[0].one(lane), {parts[1].one(lane), parts[2].one(lane)}, 0, parts[3].im[lane]});
    }
  }
};

using WholeQueues = PlainQueues<Whole>;

/// A vector of samples during a pass. `kept` stops changing in a lane when its fate is known.
struct WholeLanes {
  Whole kept;
  ComplexVec start_z;
  Jacobian start_d;
  Vec near;       ///< How close to that z a real part must come for the whole test.
  Vec resolving;  ///< The |d|² at which dust is resolved.
  Vec accumulators[accumulator_count];
  Mask live, resolved, imprecise, settled;

  HWY_INLINE void begin(const FoldedContext& tile, const Whole& samples) {
    kept = samples;
    start_z = samples.z;
    start_d = samples.d;
    near = CycleTest::after(samples.n + all(1.0), tile.julia).z_share * hn::Min(size(samples.z), all(1.0));
    resolving = tile.clears_dust ? tile.planes.resolving_norms.read(samples.id) : all(HUGE_VAL);
    live = norm(samples.z) <= all(tile.bailout_norm());
    resolved = imprecise = settled = hn::FirstN(tag, 0);
    if (tile.detailed)
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        accumulators[accumulator] = tile.planes.accumulators[accumulator].read(samples.id);
      });
  }

  /// Decides each lane's fate after a run of steps from `kept`.
  template <bool Detailed>
  HWY_INLINE void judge(const FoldedContext& tile, ComplexVec z, const Jacobian& d, std::size_t steps,
                        bool same_phase) {
    const Mask bounded = hn::And(live, norm(z) <= all(tile.bailout_norm()));
    const Mask lost =
        tile.reference != nullptr ? hn::And(bounded, thinner_than(d, all(tile.least_plain_d))) : hn::FirstN(tag, 0);
    const Mask taken = hn::AndNot(lost, live);
    if constexpr (Detailed) {
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        accumulators[accumulator] =
            hn::IfThenElse(taken, accumulated(accumulator, accumulators[accumulator], kept.z, norm(kept.d)),
                           accumulators[accumulator]);
      });
    }
    kept.update(taken, z, d, static_cast<double>(steps));
    imprecise = hn::Or(imprecise, lost);
    live = hn::AndNot(lost, bounded);
    if (tile.clears_dust) {
      resolved = hn::Or(resolved, hn::And(live, norm(d) > resolving));
      live = hn::AndNot(resolved, live);
    }
    if (!same_phase || !any(hn::And(live, hn::Abs(z.re - start_z.re) <= near))) return;
    settled = hn::Or(settled, hn::And(live, CycleTest::after(kept.n, tile.julia).holds(z, d, start_z, start_d)));
    live = hn::AndNot(settled, live);
  }

  HWY_INLINE void send_on(FoldedContext& tile, WholeQueues& queues) const {
    if (tile.detailed)
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        tile.planes.accumulators[accumulator].write(kept.id, accumulators[accumulator]);
      });
    const Mask in_time = hn::And(live, kept.n <= all(tile.limit));
    tile.effort.undecided += hn::CountTrue(tag, hn::AndNot(in_time, live));
    const Mask escaped = hn::AndNot(norm(kept.z) <= all(tile.bailout_norm()), kept.id >= all(0.0));
    if (any(in_time)) queues.running.push(kept, in_time);
    if (any(escaped)) queues.escaped.push(kept, escaped);
    if (any(resolved)) queues.resolved.push(kept, resolved);
    if (any(imprecise)) queues.imprecise.push(kept, imprecise);
    if (tile.describes_cycles && any(settled))
      kept.for_each(bits_of(settled), [&](std::size_t id, const State& state) { tile.settle(id, state); });
  }
};

/// Two vectors hide the latency of a step, and more would not fit the registers.
constexpr std::size_t whole_vectors = 2;

/// Runs the vectors from `first` for up to `length` steps, and sends each sample on. Returns how many it took.
template <bool Detailed>
HWY_NOINLINE std::size_t run_wholes(FoldedContext& tile, WholeQueues& queues, std::size_t first, std::size_t length) {
  WholeLanes state[whole_vectors];
  ComplexVec z[whole_vectors];
  Jacobian d[whole_vectors];
  for (std::size_t v = 0; v < whole_vectors; ++v) {
    state[v].begin(tile, queues.running.vector(first + v * lanes));
    z[v] = state[v].kept.z;
    d[v] = state[v].kept.d;
  }
  const Jacobian drift = all(tile.plain_drift);
  std::size_t done = 0;
  for (std::size_t phase = 0; done < length && any(hn::Or(state[0].live, state[1].live));) {
    const std::size_t run = std::min(tile.unchecked_steps, length - done);
    for (std::size_t i = 0; i < run; ++i, phase = tile.after(phase)) {
#pragma GCC unroll 2
      for (std::size_t v = 0; v < whole_vectors; ++v)
        tile.steps[phase].take<!Detailed>(z[v], d[v], state[v].kept.c, drift);
    }
    done += run;
#pragma GCC unroll 2
    for (std::size_t v = 0; v < whole_vectors; ++v)
      state[v].template judge<Detailed>(tile, z[v], d[v], run, phase == 0);
  }
  for (const WholeLanes& each : state) each.send_on(tile, queues);
  return done;
}

/// Takes every running sample through one pass.
inline void run_plain_pass(FoldedContext& tile, WholeQueues& queues, PassLengths& lengths) {
  const std::size_t round = tile.steps.size();
  const std::size_t runs = (lengths.next() + tile.unchecked_steps - 1) / tile.unchecked_steps;
  const std::size_t length = (runs * tile.unchecked_steps + round - 1) / round * round;
  run_blocks(tile, queues.running, lengths, {whole_vectors, cost::folded_plain_step},
             [&](std::size_t first, std::size_t /*total*/) {
               return (tile.detailed ? run_wholes<true> : run_wholes<false>)(tile, queues, first, length);
             });
  tile.least_plain_d = std::max(tile.least_plain_d, static_cast<double>(lengths.age()) * plain_exit_d_per_step);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
