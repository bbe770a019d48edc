#include <fmt/ranges.h>

#include <utility>

#include "scene/format/key_codecs.h"
#include "scene/format/look_file.h"
#include "scene/format/looks.h"
#include "scene/format/palette_value.h"
#include "scene/format/written_method_value.h"

namespace mandelreel {
namespace {

/// What a palette is cached under, or nothing if it does not come from a file.
std::optional<PaletteFiles::key_type> palette_source(const Node& value) {
  const bool is_photo = value.find("photo") != nullptr;
  const Node* file = value.kind == Node::Kind::scalar ? &value : value.find(is_photo ? "photo" : "file");
  const Node* choice = value.find(is_photo ? "colours" : "name");
  if (file == nullptr || !Path(file->text).has_extension() || value.entries.size() > (choice != nullptr ? 2U : 1U))
    return std::nullopt;
  return std::tuple(path_of(*file), is_photo, choice != nullptr ? choice->text : "");
}

void read_palette(const Node& value, const Key&, SceneBuilder& builder) {
  const auto source = palette_source(value);
  std::shared_ptr<const Palette> unshared;
  std::shared_ptr<const Palette>& palette = source ? (*builder.palette_files)[*source] : unshared;
  if (!palette) palette = std::make_shared<const Palette>(palette_of(value, builder.warnings));
  builder.key.colouring.colours = palette;
}

void read_blend(const Node& value, const Key& key, SceneBuilder& builder) {
  const std::size_t choice = choice_of(value, key.type);
  builder.key.colouring.blend = choice == 0 ? std::nullopt : std::optional(static_cast<Blend>(choice - 1));
}

void read_cycle(const Node& value, const Key&, SceneBuilder& builder) {
  using enum Cycle::Kind;
  builder.key.colouring.cycle = is_word(value, "auto")    ? Cycle{}
                                : is_word(value, "limit") ? Cycle{limit}
                                                          : Cycle{fixed, number_of(value, 1e-3, max_iterations)};
}

void read_dust(const Node& value, const Key& key, SceneBuilder& builder) {
  const DustChoice before = builder.shot.dust;
  choose(builder.shot.dust, value, key);
  if (!builder.shot.keyframes.empty() && builder.shot.dust != before)
    throw InputError(value.place, "dust cannot change during a video; set it once, under 'colouring:'");
}

/// Reads a map that has a colour map of its own, in a builder of its own, starting from `earlier` if there is one.
SceneBuilder read_colour_map(const Node& map, const Section& section, const ColourLayer* earlier,
                             SceneBuilder& builder) {
  expect_keys(map, names_in({section}));
  SceneBuilder own{.palette_files = builder.palette_files, .images = builder.images};
  read_defaults(section, own);
  if (earlier != nullptr) static_cast<ColourMapSpec&>(own.key.colouring) = (own.layer = *earlier).colour_map;
  read_keys(map, section, own);
  check_image_keys(map, own.key.colouring);
  own.layer.colour_map = static_cast<const ColourMapSpec&>(own.key.colouring);
  builder.warnings.insert(builder.warnings.end(), own.warnings.begin(), own.warnings.end());
  return own;
}

void read_layers(const Node& value, const Key&, SceneBuilder& builder) {
  if (value.kind != Node::Kind::list)
    throw InputError(value.place, "a list of layers belongs here, as in [{method: stripes, mode: overlay}]");
  if (value.items.size() > max_layers)
    throw InputError(value.items[max_layers]->place,
                     fmt::format("there can be at most {} layers; remove this one, or another", max_layers));
  const std::vector<ColourLayer> before = std::exchange(builder.key.colouring.layers, {});
  for (std::size_t i = 0; i < value.items.size(); ++i) {
    const ColourLayer* earlier = builder.own_layers && i < before.size() ? &before[i] : nullptr;
    builder.key.colouring.layers.push_back(read_colour_map(*value.items[i], layer_section(), earlier, builder).layer);
  }
  builder.own_layers = true;
}

void read_interior_colour(const Node& value, const Key&, SceneBuilder& builder) {
  const Rgba read = rgba_of(value);
  builder.key.colouring.interior = read.colour;
  builder.key.colouring.interior_alpha = read.alpha;
}

std::string write_interior_colour(const SceneBuilder& values, const Key&) {
  return colour_text(values.key.colouring.interior, values.key.colouring.interior_alpha);
}

void read_interior(const Node& value, const Key& key, SceneBuilder& builder) {
  Colouring& colouring = builder.key.colouring;
  colouring.interior_map.reset();
  if (value.kind != Node::Kind::map) return read_interior_colour(value, key, builder);
  const SceneBuilder own = read_colour_map(value, interior_section(), nullptr, builder);
  colouring.interior_map = {own.layer.colour_map, own.interior_method};
  colouring.interior = own.key.colouring.interior;
  colouring.interior_alpha = own.key.colouring.interior_alpha;
}

void read_look(const Node& value, const Key&, SceneBuilder& builder) {
  const bool is_file = names_look_file(text_of(value));
  // A file's keys change the default look.
  const Look& look =
      is_file ? looks().front() : at_place(value.place, [&] { return std::cref(look_named(value.text)); }).get();
  builder.key.colouring = builder.key.colouring.in_look(look.colouring());
  if (is_file) read_keys(look_file_keys(value, builder), colouring_section(), builder);
  builder.own_layers = false;
}

std::string write_palette(const SceneBuilder& values, const Key&) {
  return palette_text(*values.key.colouring.colours);
}

// A palette is written as a name or as a list, which both blend in OKLab unless told otherwise.
std::string write_blend(const SceneBuilder& values, const Key& key) {
  const Colouring& colouring = values.key.colouring;
  const Blend blend = colouring.blend.value_or(colouring.colours->blend);
  return std::string(word_for(key.type, !colouring.blend && blend == Blend::oklab ? 0 : static_cast<int>(blend) + 1));
}

std::string write_cycle(const SceneBuilder& values, const Key&) {
  const Cycle& cycle = values.key.colouring.cycle;
  return cycle.kind == Cycle::Kind::fixed ? number_text(cycle.length) : std::string(word_for("auto limit", cycle.kind));
}

/// Writes a layer, or an interior's colour map as a layer. `own` has any other values of the map.
std::string write_colour_map(const ColourLayer& layer, const Section& section, SceneBuilder own) {
  const ColourMapSpec& colour_map = layer.colour_map;
  own.layer = layer;
  static_cast<ColourMapSpec&>(own.key.colouring) = colour_map;
  Entries entries = write_keys(section, own);
  if (colour_map.written.image)
    std::erase_if(entries, [](const auto& entry) { return has_word(keys_replaced_by_image, entry.first); });
  return in_braces(entries);
}

std::string write_layers(const SceneBuilder& values, const Key&) {
  std::vector<std::string> layers;
  for (const ColourLayer& layer : values.key.colouring.layers)
    layers.push_back(write_colour_map(layer, layer_section(), SceneBuilder()));
  return fmt::format("[{}]", fmt::join(layers, ",\n "));
}

std::string write_interior(const SceneBuilder& values, const Key& key) {
  const std::optional<InteriorSpec>& map = values.key.colouring.interior_map;
  if (!map) return write_interior_colour(values, key);
  SceneBuilder own = values;
  own.interior_method = map->method;
  return write_colour_map({map->colour_map}, interior_section(), std::move(own));
}

// clang-format off
constexpr Key palette_key{"palette", "palette", "dusk", "A built-in name, a file, {file, name}, {photo, colours}, or a list of colours, of {at, colour} stops or of {width, colour} bands.", {read_palette, write_palette}};
constexpr Key blend_key{"blend", blend_choices, "auto", "How one colour leads to the next. With auto, files blend in RGB as their programs do, and the rest in OKLab. cosine is RGB that lingers on each colour.", {read_blend, write_blend}};
constexpr Key repeat_key{"repeat", "flag", "true", "With false, the palette runs once and then keeps its last colour.",
    a_flag([](auto& d) { return &d.key.colouring.repeat; })};
constexpr Key method_key{"method", method_names, "smooth", "What picks the colour: the smooth count, the whole count, the count with the stripe average, the distance to the set, field lines, the orbit's nearest approach to a shape, the direction of the slope, the root that the orbit converges on, the share of the picture with a lower count, or that share with the figure in the palette's second half. Or an expression.", {read_method, write_method}};
constexpr Key shape_key{"shape", shape_names, "cross", "The shape of a trap.",
    a_choice([](auto& d) { return &d.key.colouring.shape; })};
constexpr Key pace_key{"pace", "number", "1", "Turns of the palette for each one that the method and the cycle would give, from 0.001 to 1000.",
    a_number([](auto& d) { return &d.key.colouring.pace; }, 1e-3, 1e3)};
constexpr Key offset_key{"offset", "number", "0", "Shifts the palette, in turns. Animate it to cycle the colours.",
    a_number([](auto& d) { return &d.key.colouring.offset; }, -most_turning, most_turning), 1};

constexpr std::array<Key, 23> colouring_keys{{
    {"look", "look", "", "A named set of values for the keys here, or a YAML file of them. A key beside it wins.", {read_look}},
    palette_key, blend_key, repeat_key, method_key, shape_key,
    {"cycle", "number", "auto", "Iterations in one turn of the palette, or limit for one turn from 0 to the limit. For method distance, halvings of the distance.", {read_cycle, write_cycle}},
    {"curve", curve_names, "linear", "What the count goes through before a numeric cycle divides it.",
     a_choice([](auto& d) { return &d.key.colouring.curve; })},
    pace_key, offset_key,
    {"dust", "auto keep clear", "auto", "Whether detail finer than the samples is drawn as static, or cleared to show the structure under it. With auto it is cleared if the cycle is automatic. It is the same for the whole video.",
     a_choice([](auto& d) { return &d.shot.dust; }, read_dust)},
    {"layers", "layers", "[]", "Up to 8, over the base and under outline and relief. In a later keyframe, each inherits from the one in its place.", {read_layers, write_layers}},
    {"interior", "interior", "black", "The colour of the set itself, which may be transparent, or a method and a palette for it.", {read_interior, write_interior}},
    {"outline", "number", "0.5", "Ink along the boundary, from 0 to 1.",
     a_number([](auto& d) { return &d.key.colouring.outline; }, 0, 1), 1},
    {"relief", "number", "0.5", "Light and shade from the slope, from 0 to 1.",
     a_number([](auto& d) { return &d.key.colouring.relief; }, 0, 1), 1},
    {"light", "number", "135", "Where the light comes from, in degrees anticlockwise from the right of the screen.",
     a_number([](auto& d) { return &d.key.colouring.light; }, -most_turning, most_turning), 360},
    {"gloss", "number", "0", "Highlights on slopes that face the light, from 0 to 1.",
     a_number([](auto& d) { return &d.key.colouring.gloss; }, 0, 1), 1},
    {"glow", "number", "0", "How much light bright parts bleed, from 0 to 1.",
     a_number([](auto& d) { return &d.key.colouring.glow; }, 0, 1), 1},
    {"brightness", "number", "1", "What the picture's light is multiplied by, from 0 to 16.",
     a_number([](auto& d) { return &d.key.colouring.brightness; }, 0, max_brightness), 3},
    {"height", "number", "0", "How steeply the ground falls away from the set, from 0 to 3.",
     a_number([](auto& d) { return &d.key.colouring.terrain.height; }, 0, max_height), 2},
    {"terrain", profile_names, "ridges", "The shape of the ground, if it has a height.",
     {[](const Node& v, const Key& k, SceneBuilder& d) { (d.key.colouring.terrain.profile = {})[choice_of(v, k.type)] = 1; },
      [](const SceneBuilder& d, const Key& k) { return std::string(word_for(k.type, d.key.colouring.terrain.main_profile())); }}},
    {"shadows", "number", "0", "How dark the ground's shadows and hollows are, from 0 to 1.",
     a_number([](auto& d) { return &d.key.colouring.terrain.shadows; }, 0, 1), 1},
    {"fog", "number", "0", "Haze in the distance and mist in the valleys, from 0 to 1.",
     a_number([](auto& d) { return &d.key.colouring.terrain.fog; }, 0, 1), 1},
}};

constexpr std::array<Key, 13> layer_keys{{
    {"mode", blend_mode_names, "normal", "How it combines with what is under it, on sRGB values as in CSS.",
     a_choice([](auto& d) { return &d.layer.mode; })},
    {"opacity", "number", "1", "From 0 to 1.", a_number([](auto& d) { return &d.layer.opacity; }, 0, 1), 1},
    {"cycle", "number", "", "By default, the base's.",
     {[](const Node& v, const Key& k, SceneBuilder& d) { read_cycle(v, k, d); d.layer.own_cycle = true; },
      [](const SceneBuilder& d, const Key& k) { return d.layer.own_cycle ? write_cycle(d, k) : ""; }}},
    palette_key, blend_key, repeat_key, method_key, shape_key, pace_key, offset_key,
    {"image", "text", "", "A picture, in place of a method and a palette. It repeats.", {read_image, write_image}},
    {"u", "number", "", "An expression for the place across the image, in its widths. By default angle.", {read_image_place, write_image_place}},
    {"v", "number", "", "The same down it. By default count.", {read_image_place, write_image_place}},
}};

constexpr std::array<Key, 7> interior_keys{{
    {"method", interior_method_names, "distance", "What picks the colour: the distance to the edge, or the period of the cycle that orbits settle on. For a written formula, also an expression.",
     {read_interior_method, write_interior_method}},
    {"colour", "colour", "black", "For samples that reach the iteration limit with no cycle found.",
     {read_interior_colour, write_interior_colour}},
    palette_key, blend_key, repeat_key, pace_key, offset_key,
}};
// clang-format on

}  // namespace

Section colouring_section() { return {"colouring", colouring_keys}; }
bool is_part_of_look(std::string_view key) {
  return !has_word("cycle curve offset dust", key) && !has_word(terrain_key_names, key);
}
Section layer_section() { return {"layers", layer_keys}; }
Section interior_section() { return {"interior", interior_keys}; }

}  // namespace mandelreel
