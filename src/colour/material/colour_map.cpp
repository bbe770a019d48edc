#include "colour/material/colour_map.h"

#include "colour/material/written_placement.h"

namespace mandelreel {
namespace {

void colour_placed(const ColourMap& colour_map, const Placement& placement, const Samples& samples,
                   const Linear& interior, Colours& colours) {
  if (colour_map.band_limit) {
    const PaletteTable& table = colour_map.palette->blurred.get();
    return look_up(table, TableCoordinates(placement, samples, table.mirrored), interior, colours);
  }
  for (std::size_t i = 0; i < tile_area; ++i) {
    const Linear colour =
        std::isinf(samples.count[i]) ? interior : colour_map.palette->exact.at(placement.turns[i]) * placement.light[i];
    colours[0][i] = static_cast<float>(colour.x);
    colours[1][i] = static_cast<float>(colour.y);
    colours[2][i] = static_cast<float>(colour.z);
  }
}

}  // namespace

void mix_colours(const Colours& to, const Plane<float>& shares, Colours& colours) {
  for (std::size_t channel = 0; channel < colours.size(); ++channel) {
    for (std::size_t i = 0; i < tile_area; ++i)
      colours[channel][i] += (to[channel][i] - colours[channel][i]) * shares[i];
  }
}

ColourMap ColourMap::clearness() const {
  static const auto black =
      std::make_shared<const PaletteTables>(PaletteFade(Palette::evenly({{}}), Palette::evenly({{}}), 0));
  ColourMap made = *this;
  made.palette = palette->clearness ? palette->clearness : black;
  made.shades = false;
  return made;
}

bool crowd_the_palette(std::span<const Complex> roots) {
  const auto position = [](Complex root) {
    const double size = std::clamp(abs(root), 1e-2, 1e2);
    return std::log2(size) * root_turns_for_a_doubling + (size > 1e-2 ? arg(root) / (2 * std::numbers::pi) : 0);
  };
  for (std::size_t i = 0; i < roots.size(); ++i) {
    for (const Complex other : roots.first(i)) {
      if (std::abs(std::remainder(position(roots[i]) - position(other), 1.0)) * static_cast<double>(roots.size()) < 0.5)
        return true;
    }
  }
  return false;
}

Curved curved(Curve curve, double count) {
  const double x = std::max(count, 1e-3);
  const auto root = [&](double power) { return Curved{std::pow(x, power), power * std::pow(x, power - 1)}; };
  switch (curve) {
    case Curve::square_root: return root(1.0 / 2);
    case Curve::cube_root: return root(1.0 / 3);
    case Curve::fourth_root: return root(1.0 / 4);
    case Curve::log: return {std::log(std::max(1.0, x)), x > 1 ? 1 / x : 0};
    case Curve::log_log: return {std::log1p(std::log1p(x)), 1 / ((1 + x) * (1 + std::log1p(x)))};
    case Curve::arctangent: return {std::atan(x), 1 / (1 + x * x)};
    default: return {count, 1};
  }
}

void apply_colour_map(const ColourMap& colour_map, const Samples& samples, Spacing spacing, const Linear& interior,
                      Colours& colours) {
  if (colour_map.written.image) return colour_by_image(colour_map, samples, spacing, colours);
  Placement placement;
  place(colour_map, samples, spacing, placement);
  if (!colour_map.shades) placement.light.fill(1);
  colour_placed(colour_map, placement, samples, interior, colours);
  if (colour_map.method != Method::angle) return;
  Plane<float> shares;
  place_finer_field_lines(colour_map, samples, placement, shares);
  Colours finer;
  colour_placed(colour_map, placement, samples, interior, finer);
  mix_colours(finer, shares, colours);
}

}  // namespace mandelreel
