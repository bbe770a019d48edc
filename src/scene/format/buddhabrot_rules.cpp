#include "scene/format/buddhabrot_rules.h"

#include <fmt/format.h>

#include "base/text.h"
#include "fractal/buddhabrot/request.h"
#include "scene/format/values.h"

namespace mandelreel {
namespace {

constexpr std::string_view for_escape_times =
    "look method shape curve cycle dust layers interior outline relief light gloss constant julia power "
    "least_iterations parameters start bailout converge tilt bank height terrain shadows fog";
constexpr std::string_view for_one_limit = "palette blend repeat pace offset flow";

void check_name(std::string_view name, const Place& place, const Shot& shot) {
  if (has_word(for_escape_times, name))
    throw InputError(place, fmt::format("'{}' means nothing for the Buddhabrot, which shows where orbits go; remove "
                                        "it, and use palette, brightness or glow",
                                        name));
  if (has_word(for_one_limit, name) && !std::get<Buddhabrot>(shot.fractal.kind).has_one_limit())
    throw InputError(place, fmt::format("three limits give red, green and blue, so '{}' means nothing; remove it, or "
                                        "give fractal.iterations one number",
                                        name));
}

void check_keys(const Node* map, const Shot& shot) {
  if (map == nullptr) return;
  for (const Node::Entry& entry : map->entries) {
    const bool harmless = (entry.key == "power" && whole_of(*entry.value, 2, Formula::max_power) == 2) ||
                          (entry.key == "julia" && !flag_of(*entry.value));
    if (!harmless) check_name(entry.key, entry.place, shot);
  }
}

}  // namespace

std::vector<std::string_view> meaningless_keys(const Fractal& fractal) {
  const auto* buddhabrot = fractal.as<Buddhabrot>();
  std::vector<std::string_view> keys = words(buddhabrot != nullptr ? for_escape_times : "");
  if (buddhabrot != nullptr && !buddhabrot->has_one_limit())
    std::ranges::copy(words(for_one_limit), std::back_inserter(keys));
  return keys;
}

void check_explored_view(const Shot& shot, const View& view) {
  if (shot.fractal.as<Buddhabrot>() != nullptr && FloatExp(max_buddhabrot_zoom * 1.001) < view.zoom)
    throw InputError("the Buddhabrot's zoom is at most 1e4; zoom out");
}

void check_buddhabrot(const Node& document, const Shot& shot) {
  for (const char* section : {"fractal", "colouring"}) check_keys(document.find(section), shot);
  for (const auto& key : document.find("keyframes")->items) check_keys(key.get(), shot);
  for (const Drive& drive : shot.music.drives) check_name(word_for(driven_names, drive.drive), drive.place, shot);
  if (shot.video.projection == Projection::sphere)
    throw InputError(document.find("video")->find("projection")->place,
                     "the Buddhabrot cannot be drawn on a sphere; remove video.projection");
  for (const Keyframe& key : shot.keyframes) {
    if (key.view.least_height() < FloatExp(4 / max_buddhabrot_zoom * (1 - 1e-9)))
      throw InputError(key.place, "the Buddhabrot's zoom is at most 1e4; zoom less");
  }
}

}  // namespace mandelreel
