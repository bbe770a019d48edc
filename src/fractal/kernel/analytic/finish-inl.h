// The last stage: escaped samples become counts, distances and slopes.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_FINISH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_FINISH_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_FINISH_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_FINISH_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/tile_context-inl.h"
#include "fractal/kernel/common/queue-inl.h"
#include "fractal/kernel/common/results-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A vector of samples in their last steps.
template <bool Detailed>
struct EscapeValues : Details<Detailed> {
  using Details<Detailed>::whole;
  using Details<Detailed>::beyond;
  using Details<Detailed>::accumulators;
  Plain s;

  HWY_INLINE EscapeValues(const TileBasics& tile, const Plain& samples)
      : Details<Detailed>(tile, samples), s(samples) {}

  /// Takes one step in some lanes. It rounds as `PlainPass` does, so one that was rolled back escapes again.
  template <class Map>
  HWY_INLINE void step(const TileContext<Map>& tile, Mask chosen) {
    if (Detailed) {
      RecentSteps recent;
      recent.w[0] = s.z;
      recent.d[0] = s.d;
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        accumulators[accumulator] = hn::IfThenElse(
            chosen, accumulated(accumulator, accumulators[accumulator], recent, 1), accumulators[accumulator]);
      });
      whole += hn::IfThenElseZero(hn::And(chosen, norm(s.z) <= all(tile.escape_norm)), all(1.0));
    }
    s.d = choose(chosen, mul_add(tile.map.slope(s.z), s.d, all(tile.drift())), s.d);
    s.z = choose(chosen, Detailed ? tile.map.next_unfused(s.z, s.c) : tile.map.next(s.z, s.c), s.z);
    s.n += hn::IfThenElseZero(chosen, all(1.0));
    if (Detailed) beyond = choose(norm(beyond) < all(angle_radius * angle_radius), s.z, beyond);
  }
};

/// Takes samples that have escaped, or are about to, far from the set. Those of `dust` have `dust_grace` steps to do
/// so.
template <bool Detailed, class Map>
HWY_NOINLINE void finish(TileContext<Map>& tile, Queue& queue, bool dust) {
  const std::size_t total = queue.take();
  for (std::size_t i = 0; i < total; i += lanes) {
    EscapeValues<Detailed> end(tile, queue.vector(i));
    const auto near = [&]() HWY_ATTR { return norm(end.s.z) < all(finished_norm); };
    Mask stopped = hn::FirstN(tag, 0);
    if (dust) {
      for (int step = 0; step < dust_grace && any(near()); ++step) end.step(tile, near());
      stopped = norm(end.s.z) <= all(tile.escape_norm + clear_escape_margin);
    }
    for (Mask going = hn::AndNot(stopped, near()); any(going); going = hn::AndNot(stopped, near()))
      end.step(tile, going);
    const Vec d_size = size(end.s.d);
    const ComplexVec outward = end.s.z * conj(end.s.d * (all(1.0) / d_size));
    const ComplexVec by_samples = tile.lattice.is_stretched
                                      ? ComplexVec{(outward * conj(all(tile.lattice.shape.matrix.x))).re,
                                                   (outward * conj(all(tile.lattice.shape.matrix.y))).re}
                                      : outward;
    Results results = results_of(tile, end.s.z, end.s.n, d_size, by_samples);
    if (Detailed && tile.lattice.is_stretched)
      results.reach = results.reach * hn::Sqrt(norm(by_samples) / norm(outward));
    if (dust) results.stop(stopped, end.s.n, d_size);
    if (Detailed && !tile.samples.angle_x.empty()) {
      // To first order this is Böttcher's coordinate, whose angle is multiplied by exactly the power at each step.
      const ComplexVec slope = tile.map.slope(end.beyond);
      end.beyond = mul_add(end.s.c, conj(slope) * (all(1.0) / (norm(slope) + all(1e-300))), end.beyond);
    }
    write_results(tile, end.s, end, results, std::min(lanes, total - i));
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
