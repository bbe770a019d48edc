// Cycle detection, which is how a sample is known to be inside the set.
//
// Plain passes, the rebase queue, series and repeated periods each keep an earlier z and d, and call
// `CycleTest::after(n, julia).holds(...)`. z is an orbit's value or its offset from a reference orbit, d its derivative
// by the sample's position, and n its count of steps.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_CYCLES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_CYCLES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_CYCLES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_CYCLES_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/derivative-inl.h"
#include "fractal/samples/tolerances.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Decides that an orbit has settled on an attracting cycle, one whose multiplier is below 1, by comparing z and its
/// derivative d with their values at an earlier step. An orbit that is only slow, squeezing past a parabolic point,
/// fails the test: after n steps it still moves by 1/n² a step, and its derivative by 1/n. An orbit that lingers on a
/// repelling cycle fails too.
struct CycleTest {
  Vec z_share;  ///< How far z may be from its earlier value, as a share of its size.
  Vec d_share;  ///< How far d may be from `d_kept` times its earlier value, as a share of the earlier size.
  Vec d_kept;   ///< 1 where d converges, and 0 where it dies away.

  /// The test for orbits that have taken n steps.
  static HWY_INLINE CycleTest after(Vec n, bool julia) {
    const Vec per_step = all(1.0) / n;
    // In a Julia set the derivative dies away instead of converging.
    if (julia) return {per_step * per_step * all(returned_z_share), all(0.5), all(0.0)};
    return {per_step * all(returned_z_share), per_step * all(returned_d_share), all(1.0)};
  }

  /// The lanes that have settled, judged by their z and d now and at the earlier step.
  [[nodiscard]] HWY_INLINE Mask holds(ComplexVec z, ComplexVec d, ComplexVec earlier_z, ComplexVec earlier_d) const {
    const Vec d_size = size(earlier_d);
    const Mask d_settled = hn::And(size(d - earlier_d * d_kept) <= d_size * d_share, d_size < all(greatest_compared_d));
    return hn::And(size(z - earlier_z) <= size(z) * z_share, d_settled);
  }

  [[nodiscard]] HWY_INLINE Mask holds(ComplexVec z, const Jacobian& d, ComplexVec earlier_z,
                                      const Jacobian& earlier_d) const {
    return hn::And(holds(z, d.x, earlier_z, earlier_d.x), holds(z, d.y, earlier_z, earlier_d.y));
  }
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
