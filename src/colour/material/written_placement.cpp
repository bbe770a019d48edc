#include "colour/material/written_placement.h"

namespace mandelreel {

namespace {

using ColourVariable = ColourProgram::Variable;

/// Fills a variable with the palette positions that a built-in method gives, at a pace of 1 and with no offset.
void fill_from_method(ColourMap colour_map, Method method, const Samples& samples, Spacing spacing, Field& field) {
  const double scale = method == Method::smooth ? 1 / colour_map.pace : 1;
  colour_map.method = method;
  colour_map.offset = 0;
  colour_map.pace = 1;
  const auto placement = std::make_unique<Placement>();
  place(colour_map, samples, spacing, *placement);
  for (std::size_t i = 0; i < tile_area; ++i) field.value[i] = placement->turns[i] * scale;
  if (!colour_map.band_limit) return;
  Plane<float>& changes = method == Method::slope ? field.across : field.inward;
  for (std::size_t i = 0; i < tile_area; ++i) changes[i] = std::abs(placement->change[i]) * static_cast<float>(scale);
}

void fill_variable(ColourVariable variable, const ColourMap& colour_map, const Samples& samples, Spacing spacing,
                   Field& field) {
  field.inward.fill(0);
  field.across.fill(0);
  const auto fill = [&](Plane<float>& changes, double per_distance, const auto& value) {
    for (std::size_t i = 0; i < tile_area; ++i) field.value[i] = value(i);
    for (std::size_t i = 0; colour_map.band_limit && i < tile_area; ++i)
      changes[i] = static_cast<float>(per_distance) / (samples.distance[i] + 1e-20F);
  };
  const double sample = std::exp2(std::min(spacing.log_size - colour_map.log_view_height, 100.0));
  switch (variable) {
    case ColourVariable::automatic: return fill_from_method(colour_map, Method::smooth, samples, spacing, field);
    case ColourVariable::slope: return fill_from_method(colour_map, Method::slope, samples, spacing, field);
    case ColourVariable::trap: return fill_from_method(colour_map, Method::trap, samples, spacing, field);
    case ColourVariable::rank: return fill_from_method(colour_map, Method::rank, samples, spacing, field);
    case ColourVariable::count:
      return fill(field.inward, 1 / std::log(colour_map.power),
                  [&](std::size_t i) { return std::min(samples.count[i], Transfer::greatest_count); });
    case ColourVariable::whole: return void(std::ranges::copy(samples.whole, field.value.begin()));
    case ColourVariable::end_x: return void(std::ranges::copy(samples.angle_x, field.value.begin()));
    case ColourVariable::end_y: return void(std::ranges::copy(samples.angle_y, field.value.begin()));
    case ColourVariable::nearest: return void(std::ranges::copy(samples.nearest, field.value.begin()));
    case ColourVariable::nearest_step: return void(std::ranges::copy(samples.nearest_step, field.value.begin()));
    case ColourVariable::stripes: return fill(field.across, 0.1, [&](std::size_t i) { return samples.stripe[i] / 8; });
    case ColourVariable::angle:
      return fill(field.across, 1.5 * std::log(angle_radius) / (2 * std::numbers::pi), [&](std::size_t i) {
        const double turns = std::atan2(samples.angle_y[i], samples.angle_x[i]) / (2 * std::numbers::pi);
        return turns - std::floor(turns);
      });
    case ColourVariable::distance:
      // Cleared dust has a distance of 0, whose logarithm would be of no use.
      for (std::size_t i = 0; i < tile_area; ++i) field.value[i] = (samples.distance[i] + 1e-3) * sample;
      return field.inward.fill(colour_map.band_limit ? static_cast<float>(-sample) : 0);
    default: return field.value.fill(colour_map.time);
  }
}

/// The variables that a written method uses, over one tile.
class TileVariables {
 public:
  TileVariables(const ColourMap& colour_map, const Samples& samples, Spacing spacing) {
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      if (!colour_map.written.uses(static_cast<ColourVariable>(i))) continue;
      thread_local std::array<std::unique_ptr<Field>, count> room;
      if (!room[i]) room[i] = std::make_unique<Field>();
      fill_variable(static_cast<ColourVariable>(i), colour_map, samples, spacing, *room[i]);
      fields_[i] = room[i].get();
    }
  }

  [[nodiscard]] std::span<const Field* const> fields() const { return fields_; }

 private:
  static constexpr auto count = static_cast<std::size_t>(ColourVariable::pi);
  std::array<const Field*, count> fields_{};
};

float change_at(const Field& field, std::size_t i) {
  return std::sqrt(field.inward[i] * field.inward[i] + field.across[i] * field.across[i]);
}

}  // namespace

void place_as_written(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement) {
  thread_local const auto result = std::make_unique<Field>();
  colour_map.written.place->evaluate(TileVariables(colour_map, samples, spacing).fields(), *result);
  placement.light.fill(1);
  // As in the built-in methods of the same names, neighbouring samples do not cap the blur of these variables.
  const bool overrules =
      std::ranges::any_of(std::array{ColourVariable::angle, ColourVariable::slope, ColourVariable::trap},
                          [&](ColourVariable each) { return colour_map.written.uses(each); });
  for (std::size_t i = 0; i < tile_area; ++i) {
    placement.turns[i] = result->value[i] * colour_map.pace + colour_map.offset;
    placement.change[i] = change_at(*result, i) * static_cast<float>(overrules ? -colour_map.pace : colour_map.pace);
  }
}

void colour_by_image(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Colours& colours) {
  thread_local const auto places = std::make_unique<std::array<Field, 2>>();
  auto& [u, v] = *places;
  const TileVariables variables(colour_map, samples, spacing);
  colour_map.written.place->evaluate(variables.fields(), u);
  colour_map.written.down->evaluate(variables.fields(), v);
  const double pace = colour_map.pace;
  for (std::size_t i = 0; i < tile_area; ++i) {
    const Texture::Texel texel =
        std::isinf(samples.count[i])
            ? Texture::Texel{}
            : colour_map.written.image->at(u.value[i] * pace, v.value[i] * pace + colour_map.offset,
                                           change_at(u, i) * pace, change_at(v, i) * pace);
    for (std::size_t channel = 0; channel < colours.size(); ++channel) colours[channel][i] = texel[channel];
  }
}

}  // namespace mandelreel
