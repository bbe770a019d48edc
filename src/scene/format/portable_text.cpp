#include "scene/format/portable_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.h"
#include "colour/palette/builtin_palettes.h"
#include "io/import/embedded.h"
#include "scene/format/formula_value.h"
#include "scene/format/keys.h"
#include "scene/format/named_files.h"
#include "scene/format/reader.h"
#include "scene/format/written_value.h"

namespace mandelreel {
namespace {

/// The longest scene text, in bytes. Matroska's readers take a comment of up to 16 MiB, and a part's record adds its
/// stored plan to the text.
constexpr std::size_t longest_text = std::size_t{8} << 20;

/// Keys with their values, in order.
using Values = std::vector<std::pair<std::string, std::string>>;

template <class Enum>
std::string word(std::string_view choices, Enum value) {
  return std::string(word_for(choices, value));
}

template <class Enum>
std::string choice(const Section& section, std::string_view key, Enum value) {
  return word(std::ranges::find(section.keys, key, &Key::name)->type, value);
}

std::string number(double value) { return fmt::format("{}", value); }
std::string flag(bool value) { return value ? "true" : "false"; }
std::string colour(const Srgb& value) { return '"' + hex_colour(value) + '"'; }

std::string cycle_text(const Cycle& cycle) {
  return cycle.kind == Cycle::Kind::fixed ? number(cycle.length) : word("auto limit", cycle.kind);
}

Values colour_map_values(const ColourMapSpec& colour_map) {
  const Palette palette = colour_map.palette();
  return {{"palette", palette_text(*colour_map.colours, "        ")},
          {"blend", word(blend_choices, static_cast<int>(palette.blend) + 1)},
          {"repeat", flag(colour_map.repeat)},
          {"pace", number(colour_map.pace)},
          {"offset", number(colour_map.offset)}};
}

Values joined(Values first, const Values& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string in_braces(const Values& values) {
  std::string text;
  for (const auto& [key, value] : values) text += fmt::format("{}{}: {}", text.empty() ? "" : ", ", key, value);
  return '{' + text + '}';
}

Values method_values(const ColourMapSpec& colour_map) {
  const WrittenMethod& written = colour_map.written;
  const std::string shape = word(shape_names, colour_map.shape);
  if (written.image)
    return {{"image", yaml_quoted(written.image_name)},
            {"u", yaml_quoted(written.place->text())},
            {"v", yaml_quoted(written.down->text())},
            {"shape", shape}};
  return {{"method", written.place ? yaml_quoted(written.place->text()) : word(method_names, colour_map.method)},
          {"shape", shape}};
}

Values colouring_values(const Colouring& colouring) {
  std::vector<std::string> layers;
  for (const ColourLayer& layer : colouring.layers) {
    Values own{{"mode", word(blend_mode_names, layer.mode)}, {"opacity", number(layer.opacity)}};
    if (layer.own_cycle) own.emplace_back("cycle", cycle_text(layer.colour_map.cycle));
    Values colours = colour_map_values(layer.colour_map);
    if (layer.colour_map.written.image)
      std::erase_if(colours, [](const auto& value) { return has_word("palette blend repeat", value.first); });
    layers.push_back(in_braces(joined(joined(own, method_values(layer.colour_map)), colours)));
  }
  const std::string interior =
      !colouring.interior_map
          ? colour(colouring.interior)
          : in_braces(joined({{"method", word(interior_method_names, colouring.interior_map->method)},
                              {"colour", colour(colouring.interior)}},
                             colour_map_values(colouring.interior_map->colour_map)));
  return joined(joined(colour_map_values(colouring), method_values(colouring)),
                {{"cycle", cycle_text(colouring.cycle)},
                 {"curve", word(curve_names, colouring.curve)},
                 {"layers", fmt::format("[{}]", fmt::join(layers, ", "))},
                 {"interior", interior},
                 {"outline", number(colouring.outline)},
                 {"relief", number(colouring.relief)},
                 {"light", number(colouring.light)},
                 {"gloss", number(colouring.gloss)},
                 {"glow", number(colouring.glow)},
                 {"brightness", number(colouring.brightness)},
                 {"height", number(colouring.terrain.height)},
                 {"terrain", word(profile_names, std::ranges::max_element(colouring.terrain.profile) -
                                                     colouring.terrain.profile.begin())},
                 {"shadows", number(colouring.terrain.shadows)},
                 {"fog", number(colouring.terrain.fog)}});
}

Values keyframe_values(const Keyframe& key) {
  return joined({{"centre", point_text(key.view.centre)},
                 {"zoom", zoom_text(key.exact_zoom)},
                 {"rotation", number(key.view.rotation)},
                 {"tilt", number(key.tilt)},
                 {"stretch", key.auto_stretch ? "auto" : stretch_text(key.view.stretch)},
                 {"constant", point_text(key.constant)},
                 {"iterations", key.iterations ? std::to_string(*key.iterations) : "auto"},
                 {"pointer", key.pointer ? point_text(*key.pointer) : "centre"}},
                colouring_values(key.colouring));
}

Values video_values(const Video& video) {
  const Section section = video_section();
  return {{"fps", video.fps.seconds == 1 ? number(video.fps.frames)
                                         : fmt::format("{}/{}", video.fps.frames, video.fps.seconds)},
          {"duration", video.duration ? number(*video.duration) : ""},
          {"quality", choice(section, "quality", video.quality)},
          {"loop", choice(section, "loop", video.loop)},
          {"motion_blur", video.motion_blur ? number(*video.motion_blur) : "auto"},
          {"fade", fmt::format("[{}, {}]", video.fade.in, video.fade.out)},
          {"flip", flag(video.flip)},
          {"overlay", choice(section, "overlay", video.overlay)},
          {"antialias", flag(video.antialias)},
          {"bits", video.bits > 8 ? "16" : "8"},
          {"grey", flag(video.grey)},
          {"hdr", choice(section, "hdr", video.hdr)},
          {"transfer", choice(section, "transfer", video.transfer)},
          {"projection", choice(section, "projection", video.projection)},
          {"pause", number(video.pause)}};
}

Values fractal_values(const Fractal& fractal) {
  const auto* buddhabrot = fractal.as<Buddhabrot>();
  const auto* limits = buddhabrot != nullptr ? &buddhabrot->limits : nullptr;
  const std::string iterations = limits               ? fmt::format("[{}]", fmt::join(*limits, ", "))
                                 : fractal.iterations ? std::to_string(*fractal.iterations)
                                                      : "auto";
  return {{"formula", limits ? "buddhabrot" : formula_text(fractal.formula())},
          {"power", number(fractal.formula().power())},
          {"julia", flag(fractal.family == Family::julia)},
          {"iterations", iterations},
          {"least_iterations", std::to_string(limits ? 0 : fractal.least_iterations)}};
}

/// A line for each value that differs from what would hold without it.
std::string changes(const Values& values, const Values& before, std::string_view indent) {
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] != before[i]) text += fmt::format("{}{}: {}\n", indent, values[i].first, values[i].second);
  }
  return text;
}

/// A line for each value of a keyframe that differs from the keyframe `before`. For the first keyframe, `before` is
/// `usual` itself, which holds the defaults.
std::string keyframe_changes(Keyframe key, const Keyframe& before, const Keyframe& usual) {
  Keyframe earlier = before;
  Colouring& now = key.colouring;
  Colouring& then = earlier.colouring;
  // Palettes may be long, so those that stay the same are not written out to be compared.
  if (now.same_palette(then)) now.colours = then.colours = usual.colouring.colours;
  if (now.layers == then.layers) now.layers = then.layers = {};
  if (now.interior_map == then.interior_map && now.interior == then.interior) {
    now.interior_map.reset();
    then.interior_map.reset();
  }
  Values inherited = keyframe_values(earlier);
  // Another formula starts from its own middle.
  if (&before == &usual) inherited.front().second.clear();
  return changes(keyframe_values(key), inherited, "    ");
}

/// An annotation as a line of YAML. Empty for an image, whose file a picture cannot carry.
std::string annotation_line(const Annotation& annotation) {
  using enum Annotation::Kind;
  const std::string point = annotation.point ? point_text(*annotation.point) : "pointer";
  Values values;
  switch (annotation.kind) {
    case label: values = {{"label", yaml_quoted(annotation.text)}, {"point", point}}; break;
    case dot: values = {{"dot", point}}; break;
    case orbit: values = {{"orbit", point}, {"steps", number(annotation.steps)}}; break;
    case axes: values = {{"axes", "true"}}; break;
    case image: return "";
    default:
      values = {{"inset", annotation.kind == julia_inset ? "julia" : "map"},
                {"point", point},
                {"at", word(picture_places, static_cast<int>(2 * annotation.at.re + 6 * (1 - annotation.at.im)))}};
  }
  if (annotation.to <= 0) return "";
  if (annotation.from > 0) values.emplace_back("from", number(annotation.from));
  if (std::isfinite(annotation.to)) values.emplace_back("to", number(annotation.to));
  return "  - " +
         in_braces(joined(values, {{"colour", colour(annotation.colour)}, {"size", number(annotation.size)}})) + '\n';
}

/// A scene of keyframes as YAML, without its `video` section.
std::string picture_text(const Shot& scene, const SceneBuilder& usual) {
  std::string text;
  if (const std::string fractal = changes(fractal_values(scene.fractal), fractal_values(usual.shot.fractal), "  ");
      !fractal.empty())
    text += "fractal:\n" + fractal + (scene.fractal.as<Written>() ? written_lines(*scene.fractal.as<Written>()) : "");
  if (scene.dust != DustChoice::automatic)
    text += fmt::format("colouring:\n  dust: {}\n", choice(colouring_section(), "dust", scene.dust));
  text += "keyframes:\n";
  const Keyframe* before = &usual.key;
  std::vector<Keyframe> keyframes = scene.keyframes;
  for (Keyframe& key : keyframes) {
    std::erase_if(key.colouring.layers,
                  [](const ColourLayer& layer) { return layer.colour_map.written.image != nullptr; });
    text += fmt::format("  - time: {}\n", key.time) + keyframe_changes(key, *before, usual.key);
    if (key.parameters != (before == &usual.key ? scene.fractal.formula().parameters() : before->parameters))
      text +=
          fmt::format("    parameters: {}\n", parameters_text({scene.fractal.as<Written>()->formula, key.parameters}));
    if (key.ease != Ease::smooth) text += fmt::format("    ease: {}\n", choice(keyframe_section(), "ease", key.ease));
    if (key.landmark != Landmark::none) text += fmt::format("    landmark: {}\n", landmark_name(key.landmark));
    if (text.size() > longest_text) throw InputError("written out, it is over 8 MiB long");
    before = &key;
  }
  std::string annotations;
  for (const Annotation& annotation : scene.annotations) annotations += annotation_line(annotation);
  return annotations.empty() ? text : text + "annotations:\n" + annotations;
}

std::string text_of(const Film& scene) {
  SceneBuilder usual;
  for (const Section& section : {video_section(), fractal_section(), colouring_section(), keyframe_section()})
    read_defaults(section, usual);
  std::string text = fmt::format("{}, as a picture or video carried it.\n", scene_heading);
  if (scene.video.audio || scene.music.song || scene.video.captions)
    text += "# Its soundtrack, music and captions were left out.\n";
  if (!scene.image_files.empty()) text += fmt::format("# {}\n", images_left_out);
  text += fmt::format("version: 1\nvideo:\n  size: {}x{}\n", scene.video.size.width, scene.video.size.height) +
          changes(video_values(scene.video), video_values(usual.shot.video), "  ");
  if (!scene.lists_shots) return text + picture_text(scene.shots.front(), usual);
  text += "shots:\n";
  for (const Shot& shot : scene.shots) {
    text += fmt::format("  - duration: {}\n    dissolve: {}\n    flip: {}\n", shot.duration(), shot.dissolve,
                        flag(shot.video.flip)) +
            indented(picture_text(shot, usual), "    ");
    if (text.size() > longest_text) throw InputError("written out, it is over 8 MiB long");
  }
  return text;
}

}  // namespace

std::string palette_text(const Palette& palette, std::string_view indent) {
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
    text += i == 0 ? "" : i % (even ? 8 : 2) == 0 ? fmt::format(",\n{}", indent) : ", ";
    text += even ? colour(stop.colour)
                 : fmt::format("{{{}: {:.10g}, colour: {}}}", palette.spaced ? "width" : "at",
                               palette.spaced ? width : stop.at, colour(stop.colour));
  }
  return text + ']';
}

std::string settled_values(const Shot& scene, const Keyframe& key) {
  const Values dust{{"dust", choice(colouring_section(), "dust", scene.dust)}};
  const Values view{{"constant", point_text(key.constant)},
                    {"stretch", key.auto_stretch ? "auto" : stretch_text(key.view.stretch)}};
  return in_braces({{"video", in_braces(video_values(scene.video))},
                    {"fractal", in_braces(joined(fractal_values(scene.fractal), view))},
                    {"colouring", in_braces(joined(colouring_values(key.colouring), dust))}});
}

std::string colouring_text(const Colouring& colouring, DustChoice dust) {
  return replace_all(
      in_braces(joined(colouring_values(colouring), {{"dust", choice(colouring_section(), "dust", dust)}})), "\n", "");
}

// The text comes from a picture, so it is read and written out afresh, and never copied.
std::string colouring_section_from(const std::string& line) {
  const std::string place = "the picture's colouring";
  const Node map = parse_yaml(line, place);
  const auto is_builtin = [](const std::string& name) { return find_builtin_palette(name) != nullptr; };
  if (map.kind != Node::Kind::map || !std::ranges::all_of(file_names(map), is_builtin))
    throw InputError({place}, "it is damaged, or names a file; give --look to use the place without it");
  const Shot scene = parse_shot("keyframes: [{}]", place, {{"colouring", line, place}});
  const Shot usual = parse_shot("keyframes: [{}]", place);
  const auto values = [](const Shot& each) {
    return joined(colouring_values(each.keyframes.front().colouring),
                  {{"dust", choice(colouring_section(), "dust", each.dust)}});
  };
  return "colouring:\n" + changes(values(scene), values(usual), "  ");
}

std::string portable_scene(const Film& scene, const Notify& notify) {
  try {
    return scene.video.metadata ? text_of(scene) : "";
  } catch (const InputError& error) {
    notify(fmt::format("the output cannot carry its scene, so keep the scene's file: {}", error.what()));
    return "";
  }
}

std::string portable_still(Shot scene, const Moment& moment) {
  Keyframe key{.view = moment.view,
               .exact_zoom = scene.exact_zoom(moment.view.zoom),
               .constant = moment.formula.is_julia() ? moment.formula.constant : scene.keyframes.front().constant,
               .colouring = moment.fade < 0.5 ? *moment.from : *moment.to,
               .tilt = moment.tilt,
               .parameters = moment.formula.parameters()};
  key.colouring.terrain = moment.terrain;
  key.colouring.offset = moment.offset;
  key.colouring.glow = moment.glow;
  key.colouring.brightness = moment.brightness;
  const Timeline timeline(scene);
  if (timeline.end_of(moment.leg).pointer || timeline.start_of(moment.leg).pointer)
    key.pointer = timeline.pointer_at(moment);
  if (scene.fractal.iterations) scene.fractal.iterations = timeline.limit_at(moment, *scene.fractal.iterations);
  std::erase_if(scene.annotations, [&](const Annotation& each) { return each.opacity(moment.time) < 0.5; });
  for (Annotation& each : scene.annotations) std::tie(each.from, each.to) = std::pair(-HUGE_VAL, HUGE_VAL);
  scene.keyframes = {key};
  scene.video.duration.reset();
  return portable_scene(Film::of(std::move(scene)));
}

}  // namespace mandelreel
