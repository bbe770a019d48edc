#include "scene/format/palette_value.h"

#include <fmt/format.h>

#include "base/text.h"
#include "colour/palette/builtin_palettes.h"
#include "colour/palette/main_colours.h"
#include "io/image_file/read_image.h"
#include "io/import/palette_files.h"
#include "scene/format/key_codecs.h"
#include "scene/format/values.h"

namespace mandelreel {
namespace {

Stop stop_of(double at, const Node& colour) {
  const Rgba read = rgba_of(colour);
  return {at, read.colour, read.alpha};
}

Palette from_stops(const Node& list) {
  Palette palette{.stops = {}, .spaced = false};
  for (const auto& item : list.items) {
    const char* example = "{at: 0.5, colour: white}";
    expect_keys(*item, std::array<std::string, 2>{"at", "colour"});
    const Node& at = required(*item, "at", example);
    const Stop stop = stop_of(number_of(at, 0, 1), required(*item, "colour", example));
    if (!palette.stops.empty() && stop.at < palette.stops.back().at)
      throw InputError(at.place, "this stop comes before the last one; list them from 0 to 1");
    palette.stops.push_back(stop);
  }
  return palette;
}

/// A band runs from its colour to the next, so the last needs no width.
Palette from_bands(const Node& list) {
  Palette palette;
  double total = 0;
  for (const auto& item : list.items) {
    const char* example = "{width: 8, colour: white}";
    const bool last = &item == &list.items.back();
    if (!last || item->kind == Node::Kind::map) expect_keys(*item, std::array<std::string, 2>{"width", "colour"});
    palette.stops.push_back(stop_of(total, item->kind == Node::Kind::map ? required(*item, "colour", example) : *item));
    if (!last || item->find("width") != nullptr) total += number_of(required(*item, "width", example), 0, 1e15);
  }
  if (total <= 0) throw InputError(list.place, "every band has no width; give one a width above 0");
  for (Stop& stop : palette.stops) stop.at /= total;
  return palette;
}

Palette from_list(const Node& list) {
  if (list.items.empty() || list.items.size() > Palette::max_stops) {
    throw InputError(list.place, fmt::format("a palette has 1 to {} colours; write it like [navy, white, orange]",
                                             Palette::max_stops));
  }
  const Node& first = *list.items.front();
  if (first.kind == Node::Kind::map) return first.find("width") != nullptr ? from_bands(list) : from_stops(list);
  Palette palette = Palette::evenly(std::vector<Srgb>(list.items.size()));
  for (std::size_t i = 0; i < list.items.size(); ++i) palette.stops[i] = stop_of(palette.stops[i].at, *list.items[i]);
  return palette;
}

/// Single pixels on an even grid over a picture. Averaging neighbours would invent colours along its edges.
std::vector<PixelColour> pixels_across(const Texture& picture) {
  constexpr int most_on_a_side = 96;
  const int columns = std::min(picture.width(), most_on_a_side);
  const int rows = std::min(picture.height(), most_on_a_side);
  std::vector<PixelColour> pixels;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) {
      const Texture::Texel texel =
          picture.texel((2 * x + 1) * picture.width() / (2 * columns), (2 * y + 1) * picture.height() / (2 * rows));
      pixels.push_back({{texel[0], texel[1], texel[2]}, texel[3]});
    }
  }
  return pixels;
}

Palette from_photo(const Node& map, std::vector<std::string>& warnings) {
  constexpr std::size_t usual_colours = 5;
  constexpr int most_colours = 16;
  expect_keys(map, std::array<std::string, 2>{"photo", "colours"});
  const Node& photo = required(map, "photo", "{photo: beach.jpg, colours: 5}");
  const Node* count = map.find("colours");
  const std::size_t wanted = count != nullptr ? whole_of(*count, 2, most_colours) : usual_colours;
  const Path file = path_of(photo);
  const auto image = at_place(photo.place, [&] { return read_image_file(file); });
  const auto of_photo = [&](const std::string& phrase) { return fmt::format("'{}' {}", file.string(), phrase); };
  for (const std::string& warning : image->warnings) warnings.push_back(photo.place.describe(of_photo(warning)));
  const std::vector<Srgb> colours = main_colours(pixels_across(image->texture), wanted);
  if (colours.size() < 2)
    throw InputError(photo.place, of_photo("has fewer than two main colours; choose another picture, or list colours"));
  if (count != nullptr && colours.size() < wanted)
    warnings.push_back(count->place.describe(of_photo(fmt::format("has only {} main colours", colours.size()))));
  return Palette::evenly(colours);
}

}  // namespace

Palette palette_of(const Node& node, std::vector<std::string>& warnings) {
  const auto from_file = [&](const Node& file, const Node* name) {
    return at_place(file.place,
                    [&] { return read_palette(path_of(file), name != nullptr ? text_of(*name) : "", warnings); });
  };
  if (node.kind == Node::Kind::list) return from_list(node);
  if (node.find("photo") != nullptr || node.find("colours") != nullptr) return from_photo(node, warnings);
  if (node.kind == Node::Kind::map) {
    expect_keys(node, std::array<std::string, 3>{"file", "name", "photo"});
    return from_file(required(node, "file", "{file: gradients.ugr, name: sunset}"), node.find("name"));
  }
  if (const BuiltinPalette* builtin = find_builtin_palette(trim(text_of(node)))) return builtin->palette();
  if (Path(node.text).has_extension()) return from_file(node, nullptr);
  std::vector<std::string> names;
  for (const BuiltinPalette& builtin : builtin_palettes()) names.emplace_back(builtin.name);
  throw InputError(node.place, fmt::format("there is no built-in palette {}; {}", quoted_text(node.text),
                                           suggest(node.text, names)));
}

std::string palette_text(const Palette& palette) {
  for (const BuiltinPalette& builtin : builtin_palettes()) {
    if (builtin.palette().stops == palette.stops) return std::string(builtin.name);
  }
  const auto count = static_cast<double>(palette.stops.size());
  const bool even = palette.spaced && std::ranges::all_of(palette.stops, [&](const Stop& stop) {
                      return stop.at == static_cast<double>(&stop - palette.stops.data()) / count;
                    });
  std::string text = "[";
  for (std::size_t i = 0; i < palette.stops.size(); ++i) {
    const Stop& stop = palette.stops[i];
    const double width = (i + 1 < palette.stops.size() ? palette.stops[i + 1].at : 1) - stop.at;
    text += i == 0 ? "" : i % (even ? 8 : 2) == 0 ? ",\n " : ", ";
    text += even ? colour_text(stop.colour, stop.alpha)
                 : fmt::format("{{{}: {:.10g}, colour: {}}}", palette.spaced ? "width" : "at",
                               palette.spaced ? width : stop.at, colour_text(stop.colour, stop.alpha));
  }
  return text + ']';
}

}  // namespace mandelreel
