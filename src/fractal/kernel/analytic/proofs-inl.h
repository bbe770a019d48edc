// How the kernel's stages ask `Interior` which samples are proved to be inside the set, and so can stop.
//
// shortcuts-inl.h calls `proved` for samples, and probe_moves-inl.h calls `trapped` for a series' test points. w is
// an orbit's *whole value*: the value itself, not an offset from a reference orbit.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROOFS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROOFS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROOFS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROOFS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The least radius of a `TrappingDisc` for which steps in plain doubles can tell whether a point reaches it.
constexpr double least_plain_trap = 0x1p-20;

/// The lanes, as a bit mask, whose whole values w lie within `share` of the radius of a Julia set's `TrappingDisc`, now
/// or within a period. `count` is the steps that they have taken, which limits how many more are worth taking.
template <class Map>
HWY_NOINLINE unsigned trapped(AnalyticMap<Map>& tile, ComplexVec w, double count, double share = 1) {
  const std::optional<TrappingDisc>& trap = tile.interior.trap();
  if (!trap) return 0;
  const double radius = trap->radius.narrow() * share;
  const bool steps_on = radius > least_plain_trap && static_cast<double>(trap->period) * 16 < count;
  Mask caught = hn::FirstN(tag, 0);
  for (std::uint64_t i = 0; i < (steps_on ? trap->period : 1); ++i, w = tile.map.next(w, all(tile.constant)))
    caught = hn::Or(caught, norm(w - all(trap->centre.narrow())) < all(radius * radius));
  return bits_of(caught);
}

/// The lanes in the bit mask `live` that are proved to be inside the set. `ids` are their indexes in the tile. Only a
/// Julia set uses `w` and `count`, as `trapped` does.
template <class Map>
HWY_INLINE unsigned proved(AnalyticMap<Map>& tile, const double* ids, ComplexVec w, unsigned live, double count) {
  live &= (1U << lanes) - 1;
  if (tile.julia) return live & trapped(tile, w, count);
  unsigned inside = 0;
  for (unsigned rest = live; rest != 0; rest &= rest - 1) {
    const int lane = std::countr_zero(rest);
    inside |= static_cast<unsigned>(tile.interior.holds(static_cast<std::size_t>(ids[lane]))) << lane;
  }
  return inside;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
