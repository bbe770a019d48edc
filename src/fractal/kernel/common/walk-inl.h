// How a `Group` of a built-in formula's perturbed samples moves along its reference orbit where no bilinear
// approximation (BLA) is valid. A *walk* is a run of single perturbed steps.
//
// `run_batch` (batch-inl.h) and `run_probes` (series/probes-inl.h) call `advance`. `walk_freely`
// (analytic/map-inl.h) also calls `walk`, and folded/interior-inl.h calls `careful_step`. group-inl.h defines the
// letters z, c, d, m and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_WALK_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_WALK_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_WALK_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>

#include "fractal/kernel/common/bla-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Takes a perturbed step from each of the reference's `values`, while `goes_on(value, phase, taken)` allows.
/// `step_from(value, phase)` gives the step, and `note(vector, taken, value, z, d)` is called before each one. Returns
/// the steps taken.
template <class Tile, class Group, class Value, class GoesOn, class StepFrom, class Note>
HWY_INLINE std::size_t walk(Tile& tile, Group& group, std::span<const Value> values, const GoesOn& goes_on,
                            const StepFrom& step_from, const Note& note) {
  constexpr std::size_t most_vectors = Group::count / lanes;
  const std::size_t vectors = (group.width() + lanes - 1) / lanes;
  const Vec c_factor = all(tile.c_factor(0));
  const auto drift = all(tile.plain_drift);
  ComplexVec z[most_vectors], c[most_vectors];
  VectorOf<typename Tile::Derivative> d[most_vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = group.z.vector(v * lanes);
    d[v] = group.d.vector(v * lanes);
    c[v] = group.c.vector(v * lanes) * c_factor;
  }
  std::size_t taken = 0;
  for (std::size_t phase = group.phase; taken < values.size() && goes_on(values[taken], phase, taken);
       ++taken, phase = tile.after(phase)) {
    const auto step = step_from(values[taken], phase);
    if constexpr (Group::is_short) {
#pragma GCC unroll 4
      for (std::size_t v = 0; v < most_vectors; ++v) {
        note(v, taken, values[taken], z[v], d[v]);
        step(z[v], d[v], c[v], drift);
      }
    } else {
      for (std::size_t v = 0; v < vectors; ++v) note(v, taken, values[taken], z[v], d[v]);
      for (std::size_t v = 0; v < vectors; ++v) step(z[v], d[v], c[v], drift);
    }
  }
  if (taken == 0) return 0;
  for (std::size_t v = 0; v < vectors; ++v) group.set(v * lanes, z[v], d[v]);
  group.move_on(tile, taken, taken * Tile::costs.two_perturbed_steps, 2);
  group.walks += tile.adaptive ? 1 : 0;
  return taken;
}

/// Walks up to the next step at which BLAs start, for as long as a running bound on the offsets shows that none needs
/// rebasing or rescaling. Returns false if no step could be taken.
template <bool Detailed, class Tile, class Group>
HWY_INLINE bool walk_watchfully(Tile& tile, Group& group, GroupAccumulators<Group::count>& accumulators) {
  if (group.unit != 0) return false;
  using Points = std::remove_cvref_t<decltype(group.reference->orbit())>;
  using Value = typename Points::Value;
  const std::span<const Value> values = group.reference->values_from(group.m);
  // Large offsets have no BLAs to stop for. They stop where a hybrid starts again, to go on in plain doubles.
  const std::size_t most = !Tile::analytic && group.is_large() && group.phase != 0
                               ? tile.phases - group.phase
                               : blas_covering(group.m, shortest_bla) * shortest_bla + 1 - group.m;
  const double c_bound = pow2(static_cast<std::int64_t>(group.log_c) + 1);
  double bound = group.z_size;
  const auto goes_on = [&](const Value& value, std::size_t phase, std::size_t taken) {
    const double modulus = abs(Points::z_of(value));
    if (!(modulus > 2 * bound + least_walked_reference && bound > least_unscaled_offset)) return false;
    if constexpr (Tile::has_return_maps) {
      if (taken > 0 && tile.returns.is_close_pass(value)) return false;
    }
    // A whole count ends at the first step beyond the escape radius, which must be seen.
    if (Detailed && tile.wholes && taken > 0 && (modulus + bound) * (modulus + bound) > tile.escape_norm) return false;
    bound = bound * tile.steepest(phase, modulus + bound) + c_bound;
    return true;
  };
  RecentSteps recents[Detailed ? Group::count / lanes : 1];
  const auto note = [&]([[maybe_unused]] std::size_t v, [[maybe_unused]] std::size_t taken,
                        [[maybe_unused]] const Value& value, [[maybe_unused]] ComplexVec z,
                        [[maybe_unused]] const auto& d) HWY_ATTR {
    if constexpr (Detailed) {
      if (taken > 0 && taken % RecentSteps::most == 0) accumulators.add(tile, v * lanes, recents[v], RecentSteps::most);
      recents[v].set(taken % RecentSteps::most, all(Points::z_of(value)) + z, d);
    }
  };
  const auto step_from = [&](const Value& value, std::size_t phase)
                             HWY_ATTR { return tile.perturbation(value, phase); };
  const std::size_t taken = walk(tile, group, values.first(std::min(values.size(), most)), goes_on, step_from, note);
  for (std::size_t i = 0; Detailed && taken > 0 && i < group.width(); i += lanes)
    accumulators.add(tile, i, recents[i / lanes], static_cast<int>((taken - 1) % RecentSteps::most) + 1);
  return taken > 0;
}

/// Takes one perturbed step with rescaling, which is right for a reference and offsets of any size.
template <class Tile, class Group>
HWY_INLINE void careful_step(Tile& tile, Group& group, GroupAccumulators<Group::count>& accumulators) {
  assert(!group.at_end());
  const WholeScale scale = group.whole_scale(true);
  const std::int64_t log_gain = (tile.power(group.phase) - 1) * scale.unit;
  const std::int64_t unit = unit_for(std::max(group.log_z() + static_cast<double>(log_gain), group.log_c));
  const auto step = tile.rescaled_perturbation(*group.reference, group.m, group.phase,
                                               {scale, group.unit, unit, pow2(log_gain + group.unit - unit)});
  const Vec c_factor = all(tile.c_factor(unit));
  const auto drift = all(tile.drift(unit));
  for (std::size_t i = 0; i < group.width(); i += lanes) {
    ComplexVec z = group.z.vector(i);
    auto d = group.d.vector(i);
    if (tile.detailed) {
      // The accumulators of a very small value depend on its direction alone.
      constexpr std::int64_t least_unit = -100;
      const std::int64_t shown = std::max(scale.unit, least_unit);
      RecentSteps recent;
      recent.set(0, scale.whole(z) * all(pow2(shown)), d * all(pow2(group.unit - scale.unit + shown)));
      accumulators.add(tile, i, recent, 1);
    }
    step(z, d, group.c.vector(i) * c_factor, drift);
    group.set(i, z, d);
  }
  group.unit = unit;
  group.move_on(tile, 1, Tile::costs.careful_step);
}

/// Takes the quickest kind of walk that the tile allows. Returns false if no step could be taken.
template <class Tile, class Group>
HWY_INLINE bool walk_on(Tile& tile, Group& group, GroupAccumulators<Group::count>& accumulators) {
  if (tile.detailed) return walk_watchfully<true>(tile, group, accumulators);
  if constexpr (Tile::analytic) {
    if (walk_freely(tile, group)) return true;
  }
  return walk_watchfully<false>(tile, group, accumulators);
}

/// Moves the group along its reference by the cheapest valid means. Returns whether that was a BLA.
template <class Tile, class Group>
HWY_INLINE bool advance(Tile& tile, Group& group, GroupAccumulators<Group::count>& accumulators) {
  const bool skipped = take_bla(tile, group, accumulators) != nullptr;
  if (!skipped && !walk_on(tile, group, accumulators)) careful_step(tile, group, accumulators);
  group.measure();
  return skipped;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
