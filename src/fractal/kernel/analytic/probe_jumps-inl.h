// The probes of a series (test points on the rim of a disc; see series/probes-inl.h) skip plain steps past a slow cycle
// by *jumps* (jump_probes-inl.h), each by the jump of its own square.
//
// `PowerProbeMover` (probe_moves-inl.h) calls `take_jumps_together`. Here z is a probe's value itself, not an offset,
// and d is its derivative by the position.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_JUMPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_JUMPS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_JUMPS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PROBE_JUMPS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/jump_probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// How far a jump may move a probe, in sample spacings. The probes' errors differ, and so count against their series.
constexpr double probe_jump_tolerance = probe_tolerance / 16;

/// Takes every probe through a jump of one length, the longest that suits them all and is at most `most_steps`. Returns
/// false if there is none, and the probes are then of no use.
template <class Power>
HWY_NOINLINE bool take_jumps_together(AnalyticMap<Power>& tile, PowerProbes& probes, double most_steps) {
  std::array<JumpTable::Square, probe_count> squares;
  std::array<const SquareJumps*, probe_count> jumps{};
  std::size_t count = SquareJumps::most;
  for (std::size_t i = 0; i < probe_count; ++i) {
    const std::optional<JumpTable::Square> square = tile.jumps->square_of(probes.z.one(i), 0);
    if (!square) return false;
    squares[i] = *square;
    jumps[i] = &tile.jumps->jumps_from(*square, [&]() HWY_ATTR { return make_jumps(tile, squares[i]); });
    const auto suits = [&](const Jump::Limits& limits) {
      return limits.steps <= most_steps &&
             limits.least_d * (jump_tolerance / probe_jump_tolerance) < extent(probes.d.one(i));
    };
    for (count = std::min(count, jumps[i]->jumps.size()); count > 0 && !suits(jumps[i]->limits[count - 1]);) --count;
    if (count == 0) return false;
  }
  for (std::size_t i = 0; i < probe_count; ++i) {
    const Jump& jump = jumps[i]->jumps[count - 1];
    const Complex u = (probes.z.one(i) - squares[i].centre) * (1 / squares[i].radius);
    Complex value = jump.term(jump.degree);
    Complex slope;
    for (std::size_t k = jump.degree; k-- > 0;) {
      slope = slope * u + value;
      value = value * u + jump.term(k);
    }
    const Complex d = slope * probes.d.one(i) * (1 / squares[i].radius);
    if (!(jump.error < extent(d) * 2 * probe_jump_tolerance) || extent(d) < tile.least_plain_d) return false;
    probes.set(i, value, d);
  }
  probes.steps += jumps[0]->limits[count - 1].steps;
  probes.measure();
  tile.effort.steps += cost::jump * probe_count;
  return true;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
