#include <fmt/format.h>

#include "base/text.h"
#include "io/import/toml_locations.h"

namespace mandelreel {
namespace {

void read_colours(const Entries& entries, const std::string& file, Location& location) {
  std::vector<Srgb> colours;
  const auto key = [&](std::size_t part) { return fmt::format("palette.{}", 3 * colours.size() + part); };
  const auto level = [&](std::size_t part) { return entries.number(key(part), "0", 0, 255); };
  while (entries.find(key(2)) != nullptr && colours.size() < Palette::max_stops - 1)
    colours.push_back(srgb_bytes(level(0), level(1), level(2)));
  if (colours.empty()) return;
  if (colours.size() > 1 && colours.back() == colours.front()) colours.pop_back();
  Palette& palette = location.palette.emplace(Palette::evenly(colours, Blend::rgb));
  // Despite its name, a cyclic palette runs from the first colour to the last and then restarts without blending.
  if (entries.number("palette_cyclic", "1") != 0 && colours.size() > 1) {
    for (Stop& stop : palette.stops)
      stop.at *= static_cast<double>(colours.size()) / static_cast<double>(colours.size() - 1) * (1 - 1e-9);
    palette.spaced = false;
  }
  location.cycle = entries.number("palette_iteration_span", "100", 1e-3, max_iterations);
  location.offset = entries.number("palette_offset", "0", -1e9, 1e9);
  location.colour_warnings.push_back(file + ": its palette's spline is drawn as straight blends between the colours");
  if (const Entries::Entry* type = entries.find("coloring_type");
      type != nullptr && !lower(type->value).starts_with("smooth"))
    location.colour_warnings.push_back(
        type->place.describe("this coloring_type cannot be reproduced; the palette follows the smooth count"));
}

}  // namespace

Location rust_fractal_location(const Entries& entries, const std::string& file) {
  Location location{{entries.read("real", parse_coordinate, "-0.75"), entries.read("imag", parse_coordinate, "0")},
                    entries.read("zoom", parse_zoom, "1"),
                    entries.number("rotate", "0", -1e9, 1e9),
                    true};
  location.iterations = entries.whole("iterations", "1000");
  const Entries::Entry* type = entries.find("fractal_type");
  if ((type != nullptr && lower(type->value) != "mandelbrot") || entries.number("fractal_power", "2") != 2)
    throw InputError(
        {file},
        "it names another formula, which rust-fractal itself does not draw; remove fractal_type and fractal_power");
  read_colours(entries, file, location);
  return location;
}

}  // namespace mandelreel
