// The last stage: escaped samples become counts, distances and slopes.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_FINISH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_FINISH_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_FINISH_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_FINISH_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/results-inl.h"
#include "fractal/kernel/folded/plain-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A vector of samples in their last steps. Each lane may be at another phase of a hybrid.
template <bool Detailed>
struct FoldedEscapeValues : Details<Detailed> {
  using Details<Detailed>::whole;
  using Details<Detailed>::beyond;
  using Details<Detailed>::accumulators;
  Whole s;

  HWY_INLINE FoldedEscapeValues(const TileBasics& tile, const Whole& samples)
      : Details<Detailed>(tile, samples), s(samples) {}

  [[nodiscard]] HWY_INLINE Mask near() const { return norm(s.z) < all(finished_norm); }

  HWY_INLINE void step(const FoldedContext& tile, Mask chosen) {
    if (Detailed) {
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        accumulators[accumulator] = hn::IfThenElse(
            chosen, accumulated(accumulator, accumulators[accumulator], s.z, norm(s.d)), accumulators[accumulator]);
      });
      whole += hn::IfThenElseZero(hn::And(chosen, norm(s.z) <= all(tile.escape_norm)), all(1.0));
    }
    tile.by_phase(s.n, chosen, [&](std::size_t phase, Mask alike) HWY_ATTR {
      ComplexVec z = s.z;
      Jacobian d = s.d;
      tile.steps[phase].take<!Detailed>(z, d, s.c, all(tile.plain_drift));
      s.update(alike, z, d, 1);
    });
    if (Detailed) beyond = choose(norm(beyond) < all(angle_radius * angle_radius), s.z, beyond);
  }

  [[nodiscard]] HWY_INLINE Results results(const FoldedContext& tile) const {
    Vec n = s.n;
    if (std::abs(tile.leads.back()) > 0 || tile.steps.size() > 2) {
      tile.by_phase(s.n, s.id >= all(0.0), [&](std::size_t phase, Mask alike) HWY_ATTR {
        n += hn::IfThenElseZero(alike, all(tile.leads[phase]));
      });
    }
    const Vec d_size = size(s.d);
    const Jacobian d = s.d * (all(1.0) / d_size);
    // Along a ridge the gradient vanishes. This gives it a direction there.
    const Vec least = all(0x1p-100);
    const ComplexVec outward{mul_add(s.z.re, d.x.re, s.z.im * d.x.im) + least,
                             mul_add(s.z.re, d.y.re, s.z.im * d.y.im)};
    Results made = results_of(tile, s.z, n, d_size, outward);
    if (Detailed) made.reach = made.distance * hn::Sqrt(norm(outward) / (norm(s.z) * norm(d)));
    return made;
  }
};

/// As `finish` does for z^p + c.
template <bool Detailed>
HWY_NOINLINE void finish_wholes(FoldedContext& tile, QueueOf<Whole>& queue, bool dust) {
  const std::size_t total = queue.take();
  for (std::size_t i = 0; i < total; i += lanes) {
    FoldedEscapeValues<Detailed> end(tile, queue.vector(i));
    Mask stopped = hn::FirstN(tag, 0);
    for (int step = 0;; ++step) {
      if (dust && step == dust_grace) stopped = norm(end.s.z) <= all(tile.escape_norm + clear_escape_margin);
      const Mask going = hn::AndNot(stopped, end.near());
      if (!any(going)) break;
      end.step(tile, going);
    }
    Results results = end.results(tile);
    if (dust) results.stop(stopped, end.s.n, size(end.s.d));
    write_results(tile, end.s, end, results, std::min(lanes, total - i));
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
