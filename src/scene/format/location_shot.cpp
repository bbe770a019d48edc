#include "scene/format/location_shot.h"

#include "colour/palette/builtin_palettes.h"
#include "scene/format/named_files.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

/// Reads a colouring that a picture carried. A stranger may have made the picture, so it may not name files.
Shot carried_colouring(const std::string& line) {
  const std::string place = "the picture's colouring";
  const Node map = parse_yaml(line, place);
  const auto is_builtin = [](const std::string& name) { return find_builtin_palette(name) != nullptr; };
  if (map.kind != Node::Kind::map || !std::ranges::all_of(file_names(map), is_builtin))
    throw InputError({place}, "it is damaged, or names a file; give --look to use the place without it");
  return parse_shot("keyframes: [{}]", place, {{"colouring", line, place}});
}

}  // namespace

Shot shot_of_location(const Location& place) {
  Shot shot = default_shot(place.formula);
  shot.video.flip = place.flip;
  if (place.has_exact_limit) {
    shot.fractal.iterations = place.iterations;
  } else {
    shot.fractal.least_iterations = place.iterations;
  }
  shot.stretched = !place.stretch.is_none();
  Keyframe& key = shot.keyframes.front();
  key.view = {place.centre, place.zoom.float_exp(), place.rotation, place.stretch};
  key.exact_zoom = place.zoom;
  if (place.formula.is_julia()) key.constant = place.formula.constant;
  return shot;
}

void take_written_colours(Colouring& colouring, const Location& place) {
  if (!place.written_colours) return;
  const WrittenColours& written = *place.written_colours;
  const auto map_of = [&](const std::string& text, bool is_interior) {
    const Expression expression = parse_expression(text, ColourProgram::vocabulary_for(text, is_interior));
    return ColourMapSpec{.colours = std::make_shared<const Palette>(written.palette),
                         .blend = written.palette.blend,
                         .method = Method::written,
                         .shape = colouring.shape,
                         .written = {std::make_shared<const ColourProgram>(expression)}};
  };
  if (!written.inside.empty()) colouring.interior_map = {map_of(written.inside, true), InteriorMethod::written};
  if (written.outside.empty()) return;
  static_cast<ColourMapSpec&>(colouring) = map_of(written.outside, false);
  colouring.outline = colouring.relief = 0;
}

void take_saved_colours(Shot& still, const Location& place) {
  Colouring& colouring = still.keyframes.front().colouring;
  if (!place.colouring.empty()) {
    const Shot carried = carried_colouring(place.colouring);
    colouring = carried.keyframes.front().colouring;
    still.dust = carried.dust;
    return;
  }
  if (!place.palette) return;
  colouring.colours = std::make_shared<const Palette>(*place.palette);
  colouring.blend = place.palette->blend;
  if (place.cycle) {
    colouring.cycle = {Cycle::Kind::fixed, *place.cycle};
    colouring.curve = place.curve;
  }
  colouring.offset = place.offset;
  colouring.interior = place.interior.value_or(colouring.interior);
  if (const std::optional<Style>& style = place.style)
    std::tie(colouring.method, colouring.outline, colouring.relief, colouring.light) =
        std::tie(style->method, style->outline, style->relief, style->light);
  if (!place.written_colours) return;
  still.dust = DustChoice::keep;
  take_written_colours(colouring, place);
}

}  // namespace mandelreel
