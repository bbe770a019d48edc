// Perturbation (K. I. Martin, "Superfractalthing maths", 2013). A group's samples share a place on the reference, so
// the reference is broadcast and never gathered, and share an exponent, so offsets of any depth are worked on as plain
// doubles.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERTURBATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERTURBATION_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERTURBATION_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_PERTURBATION_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>

#include "fractal/formula/formulas-inl.h"
#include "fractal/kernel/analytic/tile_context-inl.h"
#include "fractal/kernel/common/accumulators-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr std::size_t probe_count = 8;

template <std::size_t Count>
struct Group {
  ComplexArray<Count> z;                      ///< Offsets from the reference, over 2^unit.
  ComplexArray<Count> d;                      ///< Derivatives, over 2^unit.
  ComplexArray<Count> c;                      ///< Offsets of the pixels, over 2^step.exponent.
  const ReferenceOrbit* reference = nullptr;  ///< Null when z is the whole value.
  std::size_t m = 0;
  double steps = 0;
  std::int64_t unit = 0;
  double z_size = 0;           ///< Bounds every |z|, over 2^unit.
  double log_c = 0;            ///< Bounds log2 of every |c|; hugely negative in a Julia set.
  std::size_t walks = 0;       ///< Since its last BLA.
  double budget = bla_budget;  ///< How much further BLAs may move its samples.

  [[nodiscard]] double log_z() const { return rough_log2(z_size) + static_cast<double>(unit); }
  /// Whether it has gone so long without a BLA that small offsets are of no use to it.
  [[nodiscard]] bool only_walks() const { return walks > 4; }
  /// Whether perturbation has no speed left to offer. Plain doubles may still lack the precision.
  [[nodiscard]] bool may_go_plain() const { return unit == 0 && z_size > plain_offset; }
  [[nodiscard]] bool at_end() const { return m == reference->last(); }

  HWY_INLINE void set(std::size_t lane, Complex new_z, Complex new_d) {
    z.set(lane, new_z);
    d.set(lane, new_d);
  }

  HWY_INLINE void measure() {
    Vec largest = size(z.vector(0));
    for (std::size_t i = lanes; i < Count; i += lanes) largest = hn::Max(largest, size(z.vector(i)));
    z_size = greatest(largest);
  }

  /// log2 of the greatest |z| / |d|: how many samples it would move one, to be wrong by the whole of z.
  [[nodiscard]] HWY_INLINE double log_leverage() const {
    Vec largest = all(0.0);
    for (std::size_t i = 0; i < Count; i += lanes)
      largest = hn::Max(largest, size(z.vector(i)) / (size(d.vector(i)) + all(std::numeric_limits<double>::min())));
    return rough_log2(greatest(largest));
  }

  /// Call once z, d and c are set.
  template <class Map>
  HWY_INLINE void prepare(const TileContext<Map>& tile) {
    measure();
    Vec largest = all(1.0);
    for (std::size_t i = 0; i < Count; i += lanes) largest = hn::Max(largest, size(c.vector(i)));
    log_c = tile.julia ? log_of_nothing : rough_log2(greatest(largest)) + static_cast<double>(tile.step.exponent);
  }

  /// Starts at z₀, given c. Without a reference the Mandelbrot set starts at z₁ = c, so that a pixel far
  /// outside is seen to have escaped before unchecked steps overflow.
  template <class Map>
  void start(const TileContext<Map>& tile) {
    reference = tile.reference != nullptr ? &tile.reference->start() : nullptr;
    m = 0;
    const bool from_pixel = tile.julia || reference == nullptr;
    steps = from_pixel && !tile.julia ? 1 : 0;
    unit = unit_for(static_cast<double>(tile.step.exponent));
    for (std::size_t i = 0; i < Count; i += lanes) {
      const ComplexVec offset = c.vector(i);
      const ComplexVec pixel =
          reference != nullptr ? offset * all(pow2(tile.step.exponent - unit)) : tile.plain_pixel(offset);
      z.set(i, from_pixel ? pixel : all(Complex{}));
      d.set(i, all(from_pixel ? tile.step.narrow(unit) : Complex{}));
    }
    prepare(tile);
  }
};

/// The factors that express a group's whole values, w = Z + z, in a common unit.
struct WholeScale {
  Complex reference;
  double offset_factor;
  std::int64_t unit;

  [[nodiscard]] HWY_INLINE ComplexVec whole(ComplexVec z) const { return z * all(offset_factor) + all(reference); }
};

/// With `always_rescale` the largest value is near 1, so that its powers cannot underflow.
template <std::size_t Count>
HWY_INLINE WholeScale whole_scale(const Group<Count>& group, bool always_rescale = false) {
  const ComplexExp reference = group.reference->float_exp(group.m);
  const double log_size = std::max(static_cast<double>(reference.exponent), group.log_z());
  const std::int64_t unit = always_rescale ? static_cast<std::int64_t>(log_size) : unit_for(log_size);
  return {reference.narrow(unit), pow2(group.unit - unit), unit};
}

/// Whether the reference is so much larger than every offset that no sample needs rebasing.
template <std::size_t Count>
HWY_INLINE bool clear_of_zero(const Group<Count>& group) {
  constexpr double log_margin = 2;  // Covers the roughness of both sizes.
  const double reference = extent(group.reference->point(group.m));
  return reference >= Orbit::tiny_extent && rough_log2(reference) > group.log_z() + log_margin;
}

template <class Map, std::size_t Count>
HWY_INLINE bool may_have_escaped(const TileContext<Map>& tile, const Group<Count>& group) {
  const double furthest = abs(group.reference->point(group.m)) + group.z_size * pow2(group.unit);
  return furthest * furthest > tile.escape_norm;
}

/// Takes the longest BLA that reaches the group, if there is one.
template <class Map, std::size_t Count>
HWY_INLINE bool take_bla(TileContext<Map>& tile, Group<Count>& group, GroupAccumulators<Count>& accumulators) {
  if (!ReferenceOrbit::has_blas_at(group.m)) return false;
  const double log_z = group.log_z();
  double log_leverage = 0;
  double log_share = tile.log_tolerance();
  if (tile.options.error_budget) {
    // A probe beside a zero of d stands for all the samples around it, so more of its leverage counts.
    log_leverage = std::min(group.log_leverage(), tile.log_farthest + (Count == probe_count ? log_probe_leverage : 0));
    const double log_allowed = log_first_bla_error + bla_budget_falloff * rough_log2(group.budget / bla_budget);
    log_share =
        std::min(log_allowed - log_leverage, tile.wholes ? log_greatest_counted_bla_share : log_greatest_bla_share);
  }
  const auto [found, to] =
      group.reference->longest_bla(group.m, {log_z - log_share, group.log_c - log_share, tile.validity});
  if (found == nullptr) return false;
  group.budget -= rough_exp2(std::max(log_z - found->all_steps.z, group.log_c - found->all_steps.c) + log_leverage);
  assert(to > group.m && to <= group.reference->last());
  const std::int64_t unit = unit_for(std::max(log_z + found->a_exponent, group.log_c + found->b_exponent));
  const ComplexVec a = all(found->a * pow2(found->a_exponent + group.unit - unit));
  const Complex b = tile.julia ? Complex{} : found->b * pow2(found->b_exponent + tile.step.exponent - unit);
  const ComplexVec drift = all(b * tile.step.mantissa);
  for (std::size_t i = 0; i < Count; i += lanes) {
    group.z.set(i, mul_add(a, group.z.vector(i), all(b) * group.c.vector(i)));
    group.d.set(i, mul_add(a, group.d.vector(i), drift));
  }
  if (tile.stripes) accumulators.skip(*group.reference, group.m, to);
  group.steps += static_cast<double>(to - group.m);
  group.m = to;
  group.walks = 0;
  group.unit = unit;
  tile.effort.steps += cost::bla * Count;
  return true;
}

/// Takes a perturbed step from each of the reference's `points`, while `goes_on` allows. Returns how many.
template <class Map, std::size_t Count, class GoesOn, class Step>
HWY_INLINE std::size_t walk(TileContext<Map>& tile, Group<Count>& group, std::span<const Complex> points,
                            const GoesOn& goes_on, const Step& step) {
  const Vec c_factor = all(tile.julia ? 0 : pow2(tile.step.exponent));
  const ComplexVec drift = all(tile.drift());
  constexpr std::size_t vectors = Count / lanes;
  ComplexVec z[vectors], d[vectors], c[vectors];
  for (std::size_t v = 0; v < vectors; ++v) {
    z[v] = group.z.vector(v * lanes);
    d[v] = group.d.vector(v * lanes);
    c[v] = group.c.vector(v * lanes) * c_factor;
  }
  std::size_t taken = 0;
  for (; taken < points.size() && goes_on(points[taken], taken); ++taken) {
    const ComplexVec reference = all(points[taken]);
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      const ComplexVec w = reference + z[v];
      z[v] = step(v, taken, reference, w, z[v], d[v], c[v]);
      d[v] = mul_add(tile.map.slope(w), d[v], drift);
    }
  }
  if (taken == 0) return 0;
  for (std::size_t v = 0; v < vectors; ++v) {
    group.z.set(v * lanes, z[v]);
    group.d.set(v * lanes, d[v]);
  }
  tile.effort.steps += taken * Count * cost::two_perturbed_steps / 2;
  group.steps += static_cast<double>(taken);
  group.m += taken;
  group.walks += tile.counted_walk;
  return taken;
}

/// Walks up to the next place where BLAs start, for as long as a running bound on the offsets shows that none
/// needs rebasing or rescaling. False if it could take no step.
template <bool Detailed, class Map, std::size_t Count>
HWY_INLINE bool walk_watchfully(TileContext<Map>& tile, Group<Count>& group, GroupAccumulators<Count>& accumulators) {
  if (group.unit != 0) return false;
  constexpr std::size_t stride = ReferenceOrbit::shortest_bla;
  const std::span<const Complex> points = group.reference->points_from(group.m);
  const std::size_t stop = (group.m + stride - 1) / stride * stride + 1;
  const double c_bound = pow2(static_cast<std::int64_t>(group.log_c) + 1);
  double bound = group.z_size;
  const auto goes_on = [&](Complex point, std::size_t taken) {
    const double modulus = abs(point);
    if (!(modulus > 2 * bound + least_walked_reference && bound > least_unscaled_offset)) return false;
    // A whole count ends at the first step beyond the escape radius, which must be seen.
    if (Detailed && tile.wholes && taken > 0 && (modulus + bound) * (modulus + bound) > tile.escape_norm) return false;
    bound = bound * tile.map.steepest(modulus + bound) + c_bound;
    return true;
  };
  RecentSteps recents[Detailed ? Count / lanes : 1];
  const auto step = [&](std::size_t v, std::size_t taken, ComplexVec reference, ComplexVec w, ComplexVec z,
                        ComplexVec d, ComplexVec c) HWY_ATTR {
    if constexpr (Detailed) {
      recents[v].w[taken] = w;
      recents[v].d[taken] = d;
    }
    return perturbed_step(tile.map, reference, w, z, c);
  };
  const std::size_t taken = walk(tile, group, points.first(std::min(points.size(), stop - group.m)), goes_on, step);
  for (std::size_t v = 0; Detailed && v < Count / lanes; ++v)
    accumulators.add(tile, v * lanes, recents[v], static_cast<int>(taken));
  return taken > 0;
}

/// Walks with no watch kept, along a BLA that is too coarse to take but still shows the offsets to stay well
/// below the reference. The longer a group has gone without a BLA, the further it goes before looking for one.
template <class Map, std::size_t Count>
HWY_INLINE bool walk_freely(TileContext<Map>& tile, Group<Count>& group) {
  constexpr std::size_t most_doublings = 4;
  const double log_z = group.log_z();
  if (group.walks == 0 || !ReferenceOrbit::has_blas_at(group.m) || log_z < log_least_free_offset) return false;
  const std::span<const Complex> points = group.reference->points_from(group.m);
  const std::size_t most =
      std::min(points.size(), ReferenceOrbit::shortest_bla << std::min(group.walks / 2, most_doublings));
  const auto [coarse, to] = group.reference->longest_bla(
      group.m, {log_z - log_free_walk_share, group.log_c - log_free_walk_share, &Bla::all_steps, group.m + most});
  if (coarse == nullptr || log_z + coarse->a_exponent < log_least_free_offset) return false;
  const auto step = [&](std::size_t, std::size_t, ComplexVec reference, ComplexVec w, ComplexVec z, ComplexVec,
                        ComplexVec c) HWY_ATTR { return tile.map.quick_perturbed_step(reference, w, z, c); };
  return walk(
             tile, group, points.first(to - group.m), [](Complex, std::size_t) { return true; }, step) > 0;
}

/// One step that is right for a reference and offsets of any size.
template <class Map, std::size_t Count>
HWY_INLINE void careful_step(TileContext<Map>& tile, Group<Count>& group, GroupAccumulators<Count>& accumulators) {
  assert(!group.at_end());
  const WholeScale scale = whole_scale(group, true);
  const std::int64_t gain = (tile.map.power() - 1) * scale.unit;
  const std::int64_t unit = unit_for(std::max(group.log_z() + static_cast<double>(gain), group.log_c));
  const Vec factor = all(pow2(gain + group.unit - unit));
  const Vec c_factor = all(tile.julia ? 0 : pow2(tile.step.exponent - unit));
  const ComplexVec drift = all(tile.drift(unit));
  for (std::size_t i = 0; i < Count; i += lanes) {
    const ComplexVec z = group.z.vector(i);
    const ComplexVec w = scale.whole(z);
    if (tile.detailed) {
      // The accumulators of a very small value depend on its direction alone.
      constexpr std::int64_t least_unit = -100;
      const std::int64_t shown = std::max(scale.unit, least_unit);
      RecentSteps recent;
      recent.w[0] = w * all(pow2(shown));
      recent.d[0] = group.d.vector(i) * all(pow2(group.unit - scale.unit + shown));
      accumulators.add(tile, i, recent, 1);
    }
    group.z.set(i, perturbed_step(tile.map, all(scale.reference), w, z * factor, group.c.vector(i) * c_factor));
    group.d.set(i, mul_add(tile.map.slope(w), group.d.vector(i) * factor, drift));
  }
  tile.effort.steps += cost::careful_step * Count;
  group.steps += 1;
  group.m += 1;
  group.unit = unit;
}

/// Moves the group along its reference by the cheapest means. True if that was a BLA.
template <class Map, std::size_t Count>
HWY_INLINE bool advance(TileContext<Map>& tile, Group<Count>& group, GroupAccumulators<Count>& accumulators) {
  const bool skipped = take_bla(tile, group, accumulators);
  const bool moved =
      skipped || (tile.detailed ? walk_watchfully<true>(tile, group, accumulators)
                                : walk_freely(tile, group) || walk_watchfully<false>(tile, group, accumulators));
  if (!moved) careful_step(tile, group, accumulators);
  group.measure();
  return skipped;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
