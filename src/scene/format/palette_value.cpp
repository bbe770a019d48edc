#include "scene/format/palette_value.h"

#include <fmt/format.h>

#include "base/text.h"
#include "colour/palette/builtin_palettes.h"
#include "io/import/palette_files.h"
#include "scene/format/key_codecs.h"
#include "scene/format/values.h"

namespace mandelreel {
namespace {

Palette from_stops(const Node& list) {
  Palette palette{.stops = {}, .spaced = false};
  for (const auto& item : list.items) {
    const char* example = "{at: 0.5, colour: white}";
    expect_keys(*item, std::array<std::string, 2>{"at", "colour"});
    const Node& at = required(*item, "at", example);
    const Stop stop{number_of(at, 0, 1), colour_of(required(*item, "colour", example))};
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
    palette.stops.push_back(
        {total, colour_of(item->kind == Node::Kind::map ? required(*item, "colour", example) : *item)});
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
  std::vector<Srgb> colours;
  colours.reserve(list.items.size());
  for (const auto& item : list.items) colours.push_back(colour_of(*item));
  return Palette::evenly(colours);
}

}  // namespace

Palette palette_of(const Node& node, std::vector<std::string>& warnings) {
  const auto from_file = [&](const Node& file, const Node* name) {
    return at_place(file.place,
                    [&] { return read_palette(path_of(file), name != nullptr ? text_of(*name) : "", warnings); });
  };
  if (node.kind == Node::Kind::list) return from_list(node);
  if (node.kind == Node::Kind::map) {
    expect_keys(node, std::array<std::string, 2>{"file", "name"});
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
    text += even ? colour_text(stop.colour)
                 : fmt::format("{{{}: {:.10g}, colour: {}}}", palette.spaced ? "width" : "at",
                               palette.spaced ? width : stop.at, colour_text(stop.colour));
  }
  return text + ']';
}

}  // namespace mandelreel
