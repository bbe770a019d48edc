#include "colour/material/rank_placement.h"

#include <numbers>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/material/rank_placement.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/palette/floats-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

constexpr hn::ScalableTag<double> real;
constexpr hn::Rebind<float, decltype(real)> narrow;

/// The waves in one turn of the count's own cycle.
constexpr double waves_a_turn = 4;
/// How far a wave moves the position each way, in turns, and how much of the light its troughs take.
constexpr double wave_height = 0.07;
constexpr double wave_shade = 0.3;
/// The most that `Method::figure` changes over a sample, in turns, so that detail too fine to show keeps a colour.
constexpr double most_figure_change = 0.1;

/// Finds how much the count changes over each sample. Within one spacing of the set, the gradient says little, and the
/// differences from the neighbours cap it. Along each axis the smaller counts, so that one stray count blurs only
/// itself.
HWY_INLINE void find_count_changes(const ColourMap& colour_map, const Samples& samples, Spacing spacing,
                                   Plane<float>& changes) {
  if (!colour_map.band_limit) return changes.fill(0);
  const auto steepness = hn::Set(narrow, static_cast<float>(1 / std::log(colour_map.power)));
  const auto near = hn::Set(narrow, spacing.adjacent ? 1 : 0);
  for (int y = 0; y < tile_side; ++y) {
    // At the tile's edge, the neighbour on the other side stands in for the one that is missing.
    const double* above = &samples.count[tile_index(0, y > 0 ? y - 1 : 1)];
    const double* below = &samples.count[tile_index(0, y + 1 < tile_side ? y + 1 : y - 1)];
    std::array<double, tile_side + 2> row;
    std::copy_n(&samples.count[tile_index(0, y)], tile_side, &row[1]);
    row.front() = row[2];
    row.back() = row[tile_side - 1];
    for (std::size_t x = 0; x < tile_side; x += hn::Lanes(real)) {
      const std::size_t i = tile_index(0, y) + x;
      const auto own = hn::Min(hn::LoadU(real, &samples.count[i]), hn::Set(real, Transfer::greatest_count));
      const auto gap = [&](const double* other) HWY_ATTR { return hn::Abs(hn::LoadU(real, other + x) - own); };
      const auto roughness =
          hn::DemoteTo(narrow, hn::Min(gap(above), gap(below)) + hn::Min(gap(row.data()), gap(&row[2])));
      const auto distance = hn::LoadU(narrow, &samples.distance[i]);
      const auto gradient = steepness / (distance + hn::Set(narrow, 1e-20F));
      hn::StoreU(hn::IfThenElse(distance < near, hn::Min(gradient, roughness), gradient), narrow, &changes[i]);
    }
  }
}

void place_ranks(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  Plane<float> changes;
  find_count_changes(colour_map, samples, spacing, changes);
  colour_map.ranks->rank.evaluate(samples.count, placement.turns, placement.change);
  const auto pace = static_cast<float>(colour_map.pace);
  for (std::size_t i = 0; i < tile_area; ++i) placement.change[i] *= -pace * changes[i];
  for (double& turns : placement.turns) turns = turns * colour_map.pace + colour_map.offset;
}

/// A smooth wave from −1 to 1 and back in each unit of `phase`.
HWY_INLINE Floats wave_at(Floats phase) {
  const Floats away = hn::Abs(phase - hn::Round(phase)) * every(2);
  return hn::MulAdd(away * away, hn::NegMulAdd(away, every(4), every(6)), every(-1));
}

void place_figures(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  Plane<float> changes;
  find_count_changes(colour_map, samples, spacing, changes);
  Plane<float> phases;
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    const auto phase = hn::LoadU(real, &placement.turns[i]) * hn::Set(real, waves_a_turn);
    hn::StoreU(hn::DemoteTo(narrow, phase - hn::Floor(phase)), narrow, &phases[i]);
  }
  Plane<float> rates;
  colour_map.ranks->figure.evaluate(samples.count, placement.turns, rates);
  Plane<float> places;
  for (std::size_t i = 0; i < tile_area; ++i) places[i] = static_cast<float>(placement.turns[i]);
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const Floats change = hn::LoadU(floats, &changes[i]);
    const Floats place = hn::LoadU(floats, &places[i]);
    const Floats phase = hn::LoadU(floats, &phases[i]);
    // Waves die away where they are finer than the samples, and at the figure's edge and core, which they must not
    // cross.
    const Floats fineness =
        hn::Min(hn::LoadU(floats, &placement.change[i]) * change * every(2 * waves_a_turn), every(100));
    const Floats resolved = every(1) / hn::MulAdd(fineness, fineness, every(1));
    const Floats room = hn::Min(hn::Abs(place - every(0.5)), every(1) - place) * every(0.5 / wave_height);
    const Floats strength = resolved * resolved * hn::Min(room, every(1));
    const Floats margin = hn::ZeroIfNegative(hn::NegMulAdd(place, every(2 * wave_height), every(wave_height)));
    hn::StoreU(hn::Min(hn::MulAdd(wave_at(phase) * strength, every(wave_height), place + margin), every(0.9999)),
               floats, &places[i]);
    hn::StoreU(
        hn::MulAdd(hn::MulSub(wave_at(phase + every(0.25)), strength, every(1)), every(wave_shade / 2), every(1)),
        floats, &placement.light[i]);
    hn::StoreU(hn::Neg(hn::Min(hn::LoadU(floats, &rates[i]) * change, every(most_figure_change))), floats,
               &placement.change[i]);
  }
  std::ranges::copy(places, placement.turns.begin());
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(place_ranks);
HWY_EXPORT(place_figures);

void place_by_rank(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  HWY_DYNAMIC_DISPATCH(place_ranks)(colour_map, samples, spacing, placement);
}

void place_by_figure(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  HWY_DYNAMIC_DISPATCH(place_figures)(colour_map, samples, spacing, placement);
}

}  // namespace mandelreel
#endif
