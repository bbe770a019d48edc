#include <utility>

#include "base/errors.h"
#include "base/text.h"
#include "io/import/numbers.h"
#include "io/import/palette_files.h"

namespace mandelreel {
namespace {

enum class Easing { linear, curved, sine, sphere_rising, sphere_falling, step };
enum class Model { rgb, hue_anticlockwise, hue_clockwise };

using Hsv = Triple<struct HsvSpace>;

Hsv to_hsv(Srgb colour) {
  const auto [r, g, b] = colour;
  const double value = std::max({r, g, b});
  const double range = value - std::min({r, g, b});
  if (range == 0) return {0, 0, value};
  const double sixths = value == r ? (g - b) / range : value == g ? 2 + (b - r) / range : 4 + (r - g) / range;
  return {sixths / 6 - std::floor(sixths / 6), range / value, value};
}

Srgb from_hsv(Hsv colour) {
  const auto channel = [&](double start) {
    const double k = std::fmod(start + colour.x * 6 + 12, 6);
    return colour.z * (1 - colour.y * std::clamp(std::min(k, 4 - k), 0.0, 1.0));
  };
  return {channel(5), channel(3), channel(1)};
}

struct GradientSegment {
  double left = 0;
  double middle = 0;  ///< The midpoint, as a share of the gradient segment from 0 to 1.
  double right = 0;
  Srgb from;
  Srgb to;
  Easing curve = Easing::linear;
  Model model = Model::rgb;

  [[nodiscard]] double share(double along) const {
    const double even = along <= middle ? along / middle / 2 : 0.5 + (along - middle) / (1 - middle) / 2;
    switch (curve) {
      case Easing::curved: return std::pow(along, std::log(0.5) / std::log(middle));
      case Easing::sine: return (1 - std::cos(std::numbers::pi * even)) / 2;
      case Easing::sphere_rising: return std::sqrt(std::max(0.0, 1 - (1 - even) * (1 - even)));
      case Easing::sphere_falling: return 1 - std::sqrt(std::max(0.0, 1 - even * even));
      case Easing::step: return along >= middle ? 1 : 0;
      default: return even;
    }
  }

  [[nodiscard]] Srgb at(double along) const {
    if (model == Model::rgb) return mix(from, to, share(along));
    const Hsv start = to_hsv(from);
    Hsv end = to_hsv(to);
    if (model == Model::hue_anticlockwise && end.x <= start.x) end.x += 1;
    if (model == Model::hue_clockwise && end.x >= start.x) end.x -= 1;
    return from_hsv(mix(start, end, share(along)));
  }
};

GradientSegment parse_segment(std::string_view line) {
  const std::vector<std::string_view> fields = words(line);
  if (fields.size() != 13 && fields.size() != 15)
    throw ValueError("a segment needs 13 or 15 numbers; save the gradient again from GIMP");
  const auto unit = [&](std::size_t i) { return std::clamp(parse_number(fields[i], -0.01, 1.01), 0.0, 1.0); };
  const double middle = std::clamp((unit(1) - unit(0)) / std::max(1e-9, unit(2) - unit(0)), 1e-6, 1 - 1e-6);
  return {unit(0),
          middle,
          std::max(unit(0), unit(2)),
          {unit(3), unit(4), unit(5)},
          {unit(7), unit(8), unit(9)},
          static_cast<Easing>(parse_whole(fields[11], 0, 5)),
          static_cast<Model>(parse_whole(fields[12], 0, 2))};
}

void add_stops(const GradientSegment& segment, std::vector<Stop>& stops) {
  const int steps = 1 + static_cast<int>((segment.right - segment.left) * 256);
  std::vector<double> places{segment.middle - 1e-9, segment.middle};
  for (int i = 0; i <= steps; ++i) places.push_back(static_cast<double>(i) / steps);
  std::ranges::sort(places);
  for (const double along : places) {
    stops.push_back({std::max(stops.empty() ? 0 : stops.back().at, std::lerp(segment.left, segment.right, along)),
                     segment.at(along)});
  }
}

}  // namespace

Palette parse_gimp_gradient(std::string_view text, const PaletteSource& source) {
  Palette palette{.stops = {}, .spaced = false, .blend = Blend::rgb};
  Place place{source.file, 0, 1};
  bool headed = false;
  std::optional<std::uint64_t> remaining;
  for (const std::string_view whole_line : split(text, '\n')) {
    const std::string line = lower(trim(whole_line));
    ++place.line;
    if (line.empty() || line.starts_with("name:") || line.starts_with('#') || remaining == 0U) continue;
    if (!headed && line != "gimp gradient")
      throw InputError(place, "it does not start with 'GIMP Gradient'; check that it is the right file");
    if (!std::exchange(headed, true)) continue;
    if (remaining) add_stops(at_place(place, [&] { return parse_segment(line); }), palette.stops);
    remaining = remaining ? *remaining - 1 : at_place(place, [&] { return parse_whole(line, 1, 4096); });
  }
  if (remaining != 0U)
    throw InputError({source.file}, "it ends before its last segment; save the gradient again from GIMP");
  return palette;
}

}  // namespace mandelreel
