// The last stage of a built-in formula: escaped samples become counts, distances and slopes.
//
// `TileRun` (series/squares-inl.h) and folded_kernel.cpp call `finish` once the tile is iterated. z is an orbit's
// value, n its count of steps, and d its derivative by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_FINISH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_FINISH_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_FINISH_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_FINISH_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/results-inl.h"
#include "fractal/kernel/common/schedule-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Takes one step in the `chosen` lanes, each of which may be due a different one of a hybrid's steps. The step rounds
/// as `PlainPass` does, so a sample that was rolled back escapes again.
template <bool Detailed, class Tile, class Row>
HWY_INLINE void take_last_step(const Tile& tile, Mask chosen, Row& s, Details<Detailed>& end) {
  if constexpr (Detailed) {
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      Vec& value = end.accumulators[accumulator];
      value = hn::IfThenElse(chosen, accumulated(accumulator, value, s.z, norm(s.d)), value);
    });
    end.whole += hn::IfThenElseZero(hn::And(chosen, norm(s.z) <= all(tile.escape_norm)), all(1.0));
  }
  tile.by_phase(s.n, chosen, [&](std::size_t phase, Mask alike) HWY_ATTR {
    ComplexVec z = s.z;
    auto d = s.d;
    tile.template step<!Detailed>(phase, z, d, s.c, all(tile.plain_drift));
    s.update(alike, z, d, 1);
  });
  if (Detailed) end.beyond = choose(norm(end.beyond) < all(angle_radius * angle_radius), s.z, end.beyond);
}

/// Iterates a queue of samples that have escaped, or are about to, up to `finished_norm`, and writes their results.
/// With `dust` the samples have `dust_grace` steps in which to escape, and those that do not become cleared dust
/// (detail finer than the samples).
template <bool Detailed, class Tile, class Row>
HWY_NOINLINE void finish_queue(Tile& tile, QueueOf<Row>& queue, bool dust) {
  const std::size_t total = queue.take();
  for (std::size_t i = 0; i < total; i += lanes) {
    Row s = queue.vector(i);
    Details<Detailed> end(tile, s);
    const auto near = [&]() HWY_ATTR { return norm(s.z) < all(finished_norm); };
    Mask stopped = hn::FirstN(tag, 0);
    if (dust) {
      for (int step = 0; step < dust_grace && any(near()); ++step) take_last_step(tile, near(), s, end);
      stopped = norm(s.z) <= all(tile.escape_norm + clear_escape_margin);
    }
    for (Mask going = hn::AndNot(stopped, near()); any(going); going = hn::AndNot(stopped, near()))
      take_last_step(tile, going, s, end);
    Results results = tile.results(s, end);
    if (dust) results.stop(stopped, s.n, size(s.d));
    write_results(tile, s, end, results, std::min(lanes, total - i));
  }
}

/// Empties the escaped and resolved queues, and writes their samples' results to the tile.
template <class Tile, class Row>
void finish(Tile& tile, PlainQueues<Row>& queues) {
  const auto finish_all = tile.detailed ? finish_queue<true, Tile, Row> : finish_queue<false, Tile, Row>;
  finish_all(tile, queues.escaped, false);
  finish_all(tile, queues.resolved, true);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
