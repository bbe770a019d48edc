// How a `Group` of perturbed samples skips steps by a bilinear approximation (BLA), within the budget for its samples'
// errors. z is a sample's offset from the reference orbit, and d its derivative by the position. A value "over 2^unit"
// has been divided by that.
//
// Each map's `advance` (walk-inl.h, written/steps-inl.h) tries `take_bla` before it takes single steps. A BLA is
// z ← a z + b c. group-inl.h defines the other letters, such as c and m.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_BLA_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_BLA_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_BLA_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_BLA_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/common/group-inl.h"
#include "fractal/reference/bla_table.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// log2 of the greatest leverage (|z| / |d|, in sample spacings) of a group's lanes, if they had these values.
template <class Tile, class Group>
HWY_INLINE double log_leverage_of(const Tile& tile, const Group& group, const auto& values) {
  // The result is capped: where d passes through 0, in an attracting cycle, no error is small beside d, and none
  // matters. The cap has a margin where a matrix d may be thin in one direction, and for probes, since one beside a
  // zero of d stands for all the samples around it.
  // A written formula's samples have it too, since they often rebase along with others, which raises their leverage.
  const double log_margin = !Tile::analytic || Group::has_memory ? std::log2(Stretch::max_factor)
                            : Group::count == probe_count        ? log_probe_leverage
                                                                 : 0;
  const double most =
      group.greatest_of([&](std::size_t i) HWY_ATTR { return leverage(values.z.vector(i), values.d.vector(i)); });
  return std::min(rough_log2(most), std::max(tile.log_farthest + log_margin, tile.log_rebased_leverage));
}

/// Sets `next`, over 2^unit, to the group's offsets and derivatives after a BLA. `next` may be the group itself.
template <class Tile, class Group, class Approximation>
requires(!Group::has_memory) HWY_INLINE void apply_bla(const Tile& tile, const Group& group, const Approximation& bla,
                                                       std::int64_t unit, typename Group::Values& next) {
  using Derivative = typename Tile::Derivative;
  const auto a = all(bla.a_over(unit - group.unit));
  const Derivative b = tile.julia ? Derivative{} : bla.b_over(unit - tile.axes.exponent);
  const auto drift = all(b * tile.axes.mantissa);
  for (std::size_t i = 0; i < group.width(); i += lanes)
    next.set(i, mul_add(a, group.z.vector(i), all(b) * group.c.vector(i)), mul_add(a, group.d.vector(i), drift));
}

/// Applies the longest BLA that is valid for the group, and returns it, or null if there is none. A BLA that is not
/// conformal may skew d, and so raise the leverage of its own error. The search is then repeated with that leverage.
template <class Tile, class Group>
HWY_INLINE auto take_bla(Tile& tile, Group& group, GroupAccumulators<Group::count>& accumulators)
    -> decltype(group.reference->longest_bla(0, {}).bla) {
  if (!has_blas_at(group.m)) return nullptr;
  if constexpr (Tile::analytic) group.log_leverage = tile.error_budget ? log_leverage_of(tile, group, group) : 0;
  const double log_z = group.log_z();
  const double log_allowed = log_first_bla_error + bla_budget_falloff * rough_log2(group.budget / bla_budget);
  const double log_most_share = tile.wholes ? log_greatest_counted_bla_share : log_greatest_bla_share;
  while (true) {
    const double log_share =
        tile.error_budget ? std::min(log_allowed - group.log_leverage, log_most_share) : tile.log_tolerance();
    const auto [found, to] = group.reference->longest_bla(group.m, {log_z, group.log_c, log_share, tile.error_budget});
    if (found == nullptr) return nullptr;
    assert(to > group.m && to <= group.reference->last());
    const double log_dropped = std::max(log_z - found->all_steps.z, group.log_c - found->all_steps.c);
    const std::int64_t unit = unit_for(found->log_result(log_z, group.log_c));
    if constexpr (Tile::analytic) {
      apply_bla(tile, group, *found, unit, group);
    } else {
      typename Group::Values next;
      apply_bla(tile, group, *found, unit, next);
      group.log_leverage = log_leverage_of(tile, group, next);
      if (log_dropped + group.log_leverage > log_allowed + 1) {
        if (log_allowed - group.log_leverage > log_share - 0.5) return nullptr;
        continue;
      }
      group.assign(next);
    }
    if (tile.stripes) accumulators.skip(*group.reference, group.m, to);
    group.budget -= rough_exp2(log_dropped + group.log_leverage);
    group.unit = unit;
    group.walks = 0;
    group.move_on(tile, to - group.m, Tile::costs.bla);
    return found;
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
