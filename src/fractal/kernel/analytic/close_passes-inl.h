// Samples in plain doubles look now and then for a *close pass*: a step at which they are so near 0 that a long return
// map (return_step-inl.h) can take them on. Plain passes do not look at single steps, and would miss it.
//
// `skip_plain_steps` (jumps-inl.h) calls `seek_close_passes`. Here z is the orbit's value itself, d its derivative
// by the sample's position, and n its count of steps.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_CLOSE_PASSES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_CLOSE_PASSES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_CLOSE_PASSES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_CLOSE_PASSES_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The steps that a search looks ahead, and its cost in plain steps.
constexpr int steps_looked_ahead = 64;
constexpr std::size_t cost_of_looking_ahead = 2 * steps_looked_ahead;

/// Looks ahead along the orbits of `Vectors` vectors, and moves each sample to its closest approach to 0. Steps do not
/// count once the sample is imprecise or is resolved as dust.
template <class Power, std::size_t Vectors>
HWY_INLINE void find_closest(const AnalyticMap<Power>& tile, Plain (&closest)[Vectors]) {
  const ComplexVec drift = all(tile.plain_drift);
  ComplexVec z[Vectors], d[Vectors];
  Vec nearest[Vectors], resolving[Vectors], ahead[Vectors];
  for (std::size_t v = 0; v < Vectors; ++v) {
    z[v] = closest[v].z;
    d[v] = closest[v].d;
    nearest[v] = hn::Min(norm(z[v]), all(std::max(tile.returns.close_norm(), tile.jumping_norm)));
    resolving[v] = tile.clears_dust ? hn::Sqrt(tile.planes.resolving_norms.read(closest[v].id)) : all(HUGE_VAL);
    ahead[v] = all(0.0);
  }
  for (int step = 1; step <= steps_looked_ahead; ++step) {
#pragma GCC unroll 2
    for (std::size_t v = 0; v < Vectors; ++v) {
      tile.template step<true>(0, z[v], d[v], closest[v].c, drift);
      const Vec d_size = size(d[v]);
      nearest[v] = hn::IfThenElseZero(hn::And(d_size > all(tile.least_plain_d), d_size < resolving[v]), nearest[v]);
      const Mask closer = norm(z[v]) < nearest[v];
      nearest[v] = hn::IfThenElse(closer, norm(z[v]), nearest[v]);
      ahead[v] = hn::IfThenElse(closer, all(step), ahead[v]);
      closest[v].z = choose(closer, z[v], closest[v].z);
      closest[v].d = choose(closer, d[v], closest[v].d);
    }
  }
  for (std::size_t v = 0; v < Vectors; ++v) closest[v].n += ahead[v];
}

/// Moves the running samples that are about to pass near 0 on to that step, and sends those whose pass is close to the
/// `ReturnQueue`. Returns the steps saved, less the cost of looking.
template <class Power>
HWY_NOINLINE double seek_close_passes(AnalyticMap<Power>& tile, Queue& running) {
  constexpr std::size_t vectors = 2;
  const std::size_t total = running.take();
  double saved = 0;
  for (std::size_t first = 0; first < total; first += vectors * lanes) {
    Plain closest[vectors]{running.vector(first), running.vector(first + lanes)};
    find_closest(tile, closest);
    for (const Plain& samples : closest) {
      const Mask live = samples.id >= all(0.0);
      ComplexArray<lanes> z, d, ids_and_counts;
      z.set(0, samples.z);
      d.set(0, samples.d);
      ids_and_counts.set(0, ComplexVec{samples.id, samples.n});
      unsigned staying = bits_of(live);
      for_each_lane(bits_of(hn::And(live, norm(samples.z) < all(tile.returns.close_norm()))), [&](std::size_t lane) {
        const std::size_t steps = tile.returns.offer(static_cast<std::size_t>(ids_and_counts.re[lane]),
                                                     {z.one(lane), d.one(lane), 0, ids_and_counts.im[lane]});
        staying &= ~(static_cast<unsigned>(steps > 0) << lane);
        saved += static_cast<double>(steps);
      });
      running.push(samples, mask_of(staying));
    }
  }
  tile.effort.steps += total * cost_of_looking_ahead;
  return saved - static_cast<double>(total * cost_of_looking_ahead);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
