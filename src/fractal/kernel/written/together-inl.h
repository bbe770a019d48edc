// Moves for a short `WrittenGroup` whose lanes always stay together: the probes of a series, or the copies of a sample
// that measure its cycle. common/group-inl.h defines the letters Z, z, d, m and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_TOGETHER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_TOGETHER_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_TOGETHER_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_TOGETHER_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/written/release-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Turns a group's offsets into whole values, for plain doubles.
template <class Group>
void make_whole(Group& group) {
  for (std::size_t number = 0; number < group.variables(); ++number) {
    for (std::size_t i = 0; i < group.width(); i += lanes) {
      const auto whole = whole_values(group, number, i);
      variable(group, number).set(i, whole.z, whole.d);
    }
  }
  group.reference = nullptr;
  group.m = 0;
  group.unit = 0;
  group.measure();
}

/// Puts a group at the start of a critical point's orbit. `scale` gives its offsets from that point.
template <class Kind, class Group>
void rebase_together(WrittenTile<Kind>& tile, Group& group, const CriticalPoint& point, WholeScale scale) {
  // The other variables become whole values, with which z must share its unit.
  if (!group.memory.empty()) scale = {scale.reference * pow2(scale.unit), pow2(group.unit), 0};
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    for (std::size_t number = 1; number < group.variables(); ++number) {
      const Varying<Kind> whole = whole_values(group, number, i);
      variable(group, number).set(i, whole.z, whole.d);
    }
    group.set(i, scale.whole(group.z.vector(i)), group.d.vector(i) * all(scale.offset_factor));
  }
  group.reference = tile.critical_orbit(tile.number_of(&point)).first;
  group.m = 0;
  group.unit = scale.unit;
  group.has_rebased = true;
  group.measure();
}

/// Rebases a group that follows a reference, if any of its lanes must. Returns whether it did.
template <class Kind, class Group>
bool rebase_if_due(WrittenTile<Kind>& tile, Group& group) {
  if (!may_rebase(group)) return false;
  const WholeScale scale = group.scale_beside(group.step().gap);
  if (rebasing_lanes(group, scale) == 0) return false;
  rebase_together(tile, group, *group.step().near, scale);
  return true;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
