#include "colour/material/placement.h"

#include <numbers>

#include "colour/material/rank_placement.h"
#include "colour/material/written_placement.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/material/placement.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "colour/palette/floats-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<double> real;
constexpr hn::Rebind<float, decltype(real)> narrow;

HWY_INLINE auto all(double value) { return hn::Set(real, value); }
HWY_INLINE auto widened(const float& first) { return hn::PromoteTo(real, hn::LoadU(narrow, &first)); }

/// The distance estimate in sample spacings, kept just above 0 so that it can be a divisor.
HWY_INLINE auto distance_at(const Samples& samples, std::size_t i) { return widened(samples.distance[i]) + all(1e-20); }

void place_by_curve(const ColourMap& colour_map, const Buffer<double>& counts, Placement& placement) {
  for (std::size_t i = 0; i < tile_area; ++i) {
    const auto [value, slope] = curved(colour_map.curve, std::min(counts[i], Transfer::greatest_count));
    placement.turns[i] = colour_map.offset + colour_map.phase_shift + value * colour_map.per_count;
    placement.change[i] = static_cast<float>(slope * colour_map.per_count);
  }
}

/// Finds the counts' positions, and leaves in `placement.change` the turns for each iteration.
void place_counts(const ColourMap& colour_map, const Buffer<double>& counts, Placement& placement) {
  if (colour_map.curve != Curve::linear) return place_by_curve(colour_map, counts, placement);
  const bool transferred = colour_map.automatic > 0;
  if (transferred) colour_map.transfer->evaluate(counts, placement.turns, placement.change);
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    auto rate = all(colour_map.per_count);
    const auto count = hn::Min(hn::LoadU(real, &counts[i]), all(Transfer::greatest_count));
    auto turns = all(colour_map.offset) + hn::MulAdd(count, rate, all(colour_map.phase_shift));
    if (transferred) {
      turns = hn::MulAdd(hn::LoadU(real, &placement.turns[i]), all(colour_map.automatic), turns);
      rate = hn::MulAdd(widened(placement.change[i]), all(colour_map.automatic), rate);
    }
    hn::StoreU(turns, real, &placement.turns[i]);
    hn::StoreU(hn::DemoteTo(narrow, rate), narrow, &placement.change[i]);
  }
}

void place_by_count(const ColourMap& colour_map, const Buffer<double>& counts, const Samples& samples, Spacing spacing,
                    Placement& placement) {
  place_counts(colour_map, counts, placement);
  // The smooth count changes by 1 / (distance × ln power) a sample.
  const Floats steepness = every((spacing.adjacent ? 1 : -1) / std::log(colour_map.power));
  for (std::size_t i = 0; colour_map.band_limit && i < tile_area; i += hn::Lanes(floats)) {
    const Floats distance = hn::LoadU(floats, &samples.distance[i]) + every(1e-20);
    hn::StoreU(steepness / distance * hn::LoadU(floats, &placement.change[i]), floats, &placement.change[i]);
  }
}

void place_by_distance(const ColourMap& colour_map, const Samples& samples, double log_spacing, Placement& placement) {
  // However near a sample is to the set, most of its area lies within a few halvings of one distance.
  constexpr double halvings_in_a_sample = 3;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    const auto distance = distance_at(samples, i);
    const auto halvings = hn::Log2(real, distance) + all(log_spacing);
    hn::StoreU(all(colour_map.offset + colour_map.distance_phase_shift) - halvings * all(colour_map.per_halving), real,
               &placement.turns[i]);
    const auto change = hn::Min(all(std::numbers::log2e) / distance, all(halvings_in_a_sample));
    // Cleared dust (detail finer than the samples) has no one distance, and takes the palette's mean.
    const auto dust = widened(samples.distance[i]) == all(0);
    hn::StoreU(
        hn::DemoteTo(narrow, hn::IfThenElse(dust, all(Placement::whole_palette), change * all(colour_map.per_halving))),
        narrow, &placement.change[i]);
  }
}

void add_stripes(const ColourMap& colour_map, const Samples& samples, Placement& placement) {
  const double push_in_turns = 0.035 * colour_map.pace;
  constexpr float contrast = 0.35F;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    hn::StoreU(hn::MulAdd(widened(samples.stripe[i]), all(push_in_turns), hn::LoadU(real, &placement.turns[i])), real,
               &placement.turns[i]);
    // The brightness is a sine of the stripe average, because deep in a spiral every sample's average is far from 0 in
    // the same direction.
    const auto wave = hn::Sin(narrow, hn::LoadU(narrow, &samples.stripe[i]));
    hn::StoreU(hn::MulAdd(wave, hn::Set(narrow, contrast), hn::Set(narrow, Placement::most_light - contrast)), narrow,
               &placement.light[i]);
  }
}

/// The angle of a vector, in turns from −½ to ½.
HWY_INLINE Floats turns_of(const float& first_x, const float& first_y) {
  const Floats x = hn::LoadU(floats, &first_x);
  const Floats y = hn::LoadU(floats, &first_y);
  const Floats in_quadrant = hn::Atan(floats, hn::Abs(y) / (hn::Abs(x) + every(1e-20))) * every(0.5 / std::numbers::pi);
  return hn::CopySign(hn::IfThenElse(x < every(0), every(0.5) - in_quadrant, in_quadrant), y);
}

HWY_INLINE Floats per_distance(const Samples& samples, std::size_t i) {
  return every(1) / (hn::LoadU(floats, &samples.distance[i]) + every(1e-9));
}

void set_turns(const Plane<float>& turns, double offset, Placement& placement) {
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real))
    hn::StoreU(widened(turns[i]) + all(offset), real, &placement.turns[i]);
}

// The first z beyond `angle_radius` has a modulus between that radius and radius^power. Where the modulus lies in that
// range tells where the sample lies between two whole counts.
void place_field_lines(const ColourMap& colour_map, const Samples& samples, bool finer, Placement& placement,
                       Plane<float>& shares) {
  const double log_power = std::log(colour_map.power);
  // A reflection changes an angle's sign or adds half a turn. The palette then runs there and back in each half turn.
  const double mirrored = colour_map.folded ? 4 : 1;
  const double levels = std::log(std::max(1.0, colour_map.pace / mirrored)) / log_power;
  Plane<float> turns;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const Floats x = hn::LoadU(floats, &samples.angle_x[i]);
    const Floats y = hn::LoadU(floats, &samples.angle_y[i]);
    const Floats log_z =
        hn::Log(floats, hn::Clamp(hn::MulAdd(x, x, y * y), every(angle_radius), every(1e30))) * every(0.5);
    const Floats beyond = hn::Log(floats, log_z * every(1 / std::log(angle_radius))) * every(1 / log_power);
    const Floats level = every(levels + 1) - beyond;
    const Floats share = level - hn::Floor(level);
    const Floats chosen = hn::Floor(level) + every(finer ? 1 : 0);
    const Floats lines = hn::Round(hn::Exp(floats, chosen * every(log_power)));
    const Floats around = turns_of(samples.angle_x[i], samples.angle_y[i]) * lines;
    const Floats twice = around + around;
    hn::StoreU(colour_map.folded ? hn::Abs(twice - hn::Round(twice)) * every(2) : around, floats, &turns[i]);
    hn::StoreU(share * share * (every(3) - share - share), floats, &shares[i]);
    hn::StoreU(lines * log_z * per_distance(samples, i) * every(-0.5 * mirrored / std::numbers::pi), floats,
               &placement.change[i]);
  }
  set_turns(turns, colour_map.offset, placement);
}

void place_finer_lanes(const ColourMap& colour_map, const Samples& samples, Placement& placement,
                       Plane<float>& shares) {
  place_field_lines(colour_map, samples, true, placement, shares);
}

void place_by_slope(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  // The palette must repeat a whole number of times round the circle of directions, or it would leave a seam.
  const double rounds = std::max(1.0, std::round(colour_map.pace));
  constexpr double radians_in_a_distance = 1.5;
  Plane<float> turns;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    hn::StoreU(turns_of(samples.slope_x[i], samples.slope_y[i]) * every(rounds), floats, &turns[i]);
    hn::StoreU(per_distance(samples, i) * every(-radians_in_a_distance * rounds * 0.5 / std::numbers::pi), floats,
               &placement.change[i]);
  }
  set_turns(turns, colour_map.offset + spacing.turns * rounds, placement);
}

void place_by_trap(const ColourMap& colour_map, const Samples& samples, Placement& placement) {
  constexpr double turns_for_a_halving = 0.25;
  // Within a sample or so of the set, an orbit's nearness to the trap is noise, so it fades to a typical value.
  constexpr double usual_halvings = 1;
  constexpr double blurred_within = 0.5;
  const Buffer<float>& nearness = colour_map.shape == Shape::cross  ? samples.cross
                                  : colour_map.shape == Shape::ring ? samples.ring
                                                                    : samples.point;
  Plane<float> turns;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const Floats halvings = hn::Log2(floats, hn::LoadU(floats, &nearness[i]) + every(1e-3));
    const Floats known = every(1) / hn::MulAdd(per_distance(samples, i), every(blurred_within), every(1));
    hn::StoreU(hn::MulAdd(halvings - every(usual_halvings), known, every(usual_halvings)) *
                   every(turns_for_a_halving * colour_map.pace),
               floats, &turns[i]);
    hn::StoreU(hn::Min(per_distance(samples, i), every(1)) * every(-turns_for_a_halving * colour_map.pace), floats,
               &placement.change[i]);
  }
  set_turns(turns, colour_map.offset, placement);
}

// Colours by the root that an orbit converges to. The roots of unity share the palette evenly, and roots in one
// direction differ by their modulus.
void place_by_root(const ColourMap& colour_map, const Samples& samples, Placement& placement) {
  Plane<float> turns;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const Floats x = hn::LoadU(floats, &samples.angle_x[i]);
    const Floats y = hn::LoadU(floats, &samples.angle_y[i]);
    const Floats squared = hn::Clamp(hn::MulAdd(x, x, y * y), every(1e-4), every(1e4));
    const Floats direction =
        hn::IfThenElseZero(squared > every(1e-4), turns_of(samples.angle_x[i], samples.angle_y[i]));
    hn::StoreU(
        hn::MulAdd(hn::Log2(floats, squared), every(root_turns_for_a_doubling / 2), direction) * every(colour_map.pace),
        floats, &turns[i]);
    const Floats near = hn::Min(per_distance(samples, i) * every(0.1), every(1));
    hn::StoreU(hn::Neg(near * near), floats, &placement.change[i]);
  }
  for (std::size_t i = 0; colour_map.roots && i < tile_area; ++i) {
    const std::vector<Complex>& roots = *colour_map.roots;
    const auto distance = [&](Complex root) { return norm(root - Complex{samples.angle_x[i], samples.angle_y[i]}); };
    const auto number = static_cast<double>(std::ranges::min_element(roots, {}, distance) - roots.begin());
    turns[i] = static_cast<float>(number / static_cast<double>(roots.size()) * colour_map.pace);
  }
  set_turns(turns, colour_map.offset, placement);
}

void place_lanes(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  placement.light.fill(1);
  Plane<float> unused;
  switch (colour_map.method) {
    case Method::smooth: return place_by_count(colour_map, samples.count, samples, spacing, placement);
    case Method::count: return place_by_count(colour_map, samples.whole, samples, spacing, placement);
    case Method::distance: return place_by_distance(colour_map, samples, spacing.log_size, placement);
    case Method::angle: return place_field_lines(colour_map, samples, false, placement, unused);
    case Method::trap: return place_by_trap(colour_map, samples, placement);
    case Method::slope: return place_by_slope(colour_map, samples, spacing, placement);
    case Method::root: return place_by_root(colour_map, samples, placement);
    case Method::rank: return place_by_rank(colour_map, samples, spacing, placement);
    case Method::figure:
      place_counts(colour_map, samples.count, placement);
      return place_by_figure(colour_map, samples, spacing, placement);
    case Method::written: return place_as_written(colour_map, samples, spacing, placement);
    case Method::stripes:
      place_by_count(colour_map, samples.count, samples, spacing, placement);
      return add_stripes(colour_map, samples, placement);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(place_lanes);
HWY_EXPORT(place_finer_lanes);

void place(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  HWY_DYNAMIC_DISPATCH(place_lanes)(colour_map, samples, spacing, placement);
}

void place_finer_field_lines(const ColourMap& colour_map, const Samples& samples, Placement& placement,
                             Plane<float>& shares) {
  HWY_DYNAMIC_DISPATCH(place_finer_lanes)(colour_map, samples, placement, shares);
}

}  // namespace mandelreel
#endif
