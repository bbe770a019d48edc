#include "director/compose/kept_colours.h"

#include <algorithm>
#include <cmath>

#include "colour/palette/builtin_palettes.h"

namespace mandelreel {
namespace {

constexpr std::size_t most_kept_colours = 6;
/// The stops of a built-in `spotlight` palette that colour the ground. The rest colour the figure.
constexpr std::size_t ground_stops = 10;

double chroma_of(Oklab colour) { return std::hypot(colour.y, colour.z); }

/// A colour at another lightness, with as much of its chroma as sRGB has there. It is rounded as a scene writes it.
Srgb at_lightness(Oklab colour, double lightness) {
  Oklab wanted{lightness, colour.y, colour.z};
  while (chroma_of(wanted) > 0.01) {
    const Oklab error = to_oklab(to_linear(wanted)) + wanted * -1;
    if (std::hypot(error.x, error.y, error.z) < 0.008) break;
    wanted = {lightness, wanted.y * 0.92, wanted.z * 0.92};
  }
  return parse_colour(hex_colour(to_srgb(to_linear(wanted)))).value();
}

/// A palette with about the lightness of a built-in one at each stop. The figure's lightest or darkest stops, and the
/// ground's outskirts, lean to `accent`.
Palette recoloured(const char* model, Oklab ground, Oklab figure, Oklab accent) {
  Palette palette = find_builtin_palette(model)->palette();
  for (std::size_t i = 0; i < palette.stops.size(); ++i) {
    const double lightness = to_oklab(to_linear(palette.stops[i].colour)).x;
    const Oklab own = i < ground_stops ? ground : figure;
    const double leaning = i < ground_stops ? std::max(0.0, 0.5 - 0.15 * static_cast<double>(i)) : i % 4 == 0 ? 0.7 : 0;
    // Far from its own lightness a colour is another: dark yellow is olive.
    palette.stops[i].colour = at_lightness(mix(own, accent, leaning), std::lerp(lightness, own.x, 0.3));
  }
  return palette;
}

}  // namespace

std::vector<Palette> figure_palettes_of(const Palette& kept) {
  std::vector<Oklab> colours;
  const std::size_t count = std::min(kept.stops.size(), most_kept_colours);
  for (std::size_t i = 0; i < count; ++i)
    colours.push_back(to_oklab(to_linear(kept.stops[i * kept.stops.size() / count].colour)));
  std::ranges::stable_sort(colours, {}, &Oklab::x);
  const double range = colours.back().x - colours.front().x;
  std::vector<Palette> palettes;
  for (std::size_t dark = 0; dark < count; ++dark) {
    for (std::size_t light = count == 1 ? 0 : dark + 1; light < count; ++light) {
      if (colours[light].x - colours[dark].x < range / 2) continue;
      std::size_t accent = light;
      for (std::size_t other = 0; other < count; ++other) accent = other != dark && other != light ? other : accent;
      palettes.push_back(recoloured("gold-on-navy", colours[dark], colours[light], colours[accent]));
      palettes.push_back(
          recoloured("indigo-on-amber", colours[light], colours[dark], colours[accent == light ? dark : accent]));
    }
  }
  return palettes;
}

}  // namespace mandelreel
