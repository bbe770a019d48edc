#pragma once

#include <map>
#include <span>

#include "scene/format/values.h"
#include "scene/model/film.h"

namespace mandelreel {

// The tables that define the scene format: one `Key` for each YAML key, and one `Section` for each kind of YAML map.

/// Loaded palettes, by their file, by whether it is a photo, and by their name in it or their count of colours.
using PaletteFiles = std::map<std::tuple<Path, bool, std::string>, std::shared_ptr<const Palette>>;

/// The values of a scene while it is being parsed. The writer fills one in too, so that the tables serve both ways.
struct SceneBuilder {
  Shot shot;
  std::vector<std::string> warnings;
  Keyframe key;                 ///< The keyframe being read, whose values the next keyframe inherits.
  double shot_start = 0;        ///< For a shot, its start in the film, in seconds.
  std::optional<double> speed;  ///< The `speed` of the keyframe being read, in doublings of zoom a second.
  int power = 2;                ///< The value of `fractal.power`, for steps that give none of their own.
  /// While a layer or an interior is read, its palette and method go in `key.colouring`, and its other values in these.
  ColourLayer layer;
  InteriorMethod interior_method{};
  /// The fractal's formula while its keys are read, if it is typed as an expression.
  std::optional<WrittenFormula> written{};
  std::vector<std::pair<std::string, Point>> given_parameters{};
  std::vector<std::string> given_functions{};
  std::vector<std::string> assigned_names{};  ///< What any statement of the `fractal` section sets.
  std::string_view formula_colouring{};       ///< The default colouring keys of a named formula, as YAML.
  /// Whether the layers so far are the user's, and not those of a look (a preset colouring).
  bool own_layers = false;
  /// Palettes are cached, so that each is read and held once however many keyframes and layers name it.
  std::shared_ptr<PaletteFiles> palette_files = std::make_shared<PaletteFiles>();
  std::shared_ptr<ImageFiles> images = std::make_shared<ImageFiles>();
};

struct Key;

/// How a key's value is read from YAML, and written as YAML.
struct KeyCodec {
  /// Null for a key that the code which reads its map handles itself.
  void (*read)(const Node& value, const Key& key, SceneBuilder& builder) = nullptr;
  /// Returns an empty string if the key has no value here. Null for a key whose value the model does not keep, such as
  /// `speed`. Lines after the first are not indented.
  std::string (*write)(const SceneBuilder& values, const Key& key) = nullptr;
  double least = 0;  ///< The smallest value of a key that is a plain number.
  double most = 0;   ///< The largest value of a key that is a plain number.
};

/// The work that must be done again when a key's value changes. Each enumerator includes those before it.
enum class Affects {
  nothing,
  frames,  ///< The value enters a render's fingerprint, so that saved work is never mixed.
  survey,  ///< The value also changes the automatic colours and iteration limits.
};

/// One key of the scene format. The reader, the writer, the JSON Schema, the manual's tables and a render's fingerprint
/// all come from these.
struct Key {
  std::string_view name;
  std::string_view type;           ///< A definition in the schema, or the choices, separated by spaces.
  std::string_view default_value;  ///< As YAML. Empty if the key has no default.
  std::string_view help;
  KeyCodec codec{};
  /// If above 0, the number usually lies between 0 and this, and an editor can offer a slider.
  double slider = 0;
  Affects affects = Affects::frames;
};

/// Sets an enumeration from the word in `value`. The choices of `key.type` must be in the enumeration's order.
template <class Enum>
void choose(Enum& target, const Node& value, const Key& key) {
  target = static_cast<Enum>(choice_of(value, key.type));
}

/// The most turns of a palette, or degrees, that a key may ask for.
constexpr double most_turning = 1e9;

/// The table of keys for one kind of map in a scene file.
struct Section {
  std::string_view name;
  std::span<const Key> keys;
};

Section video_section();
Section fractal_section();
/// The keys of `colouring`, which may also stand in a keyframe.
Section colouring_section();
constexpr std::string_view terrain_key_names = "height terrain shadows fog";
/// Whether a key of `colouring` belongs to a look (a preset colouring). `Colouring::in_look` keeps the others.
bool is_part_of_look(std::string_view key);
/// The keys of an entry of `layers`, and of an `interior` that is not one colour.
Section layer_section();
Section interior_section();
Section keyframe_section();
/// The keys of an entry of `music`.
Section music_section();
/// The keys of an entry of `annotations`, and of an entry of `shots`.
Section annotation_section();
Section shot_section();

/// Reads `music`, the list of values that follow the song, and analyses the song, once the rest of the scene is known.
void read_music(const Node& list, SceneBuilder& builder);

/// Adds to the scene's annotations, once the rest of the scene is known. The times in `list` count from `start`, which
/// is in seconds into the film.
void read_annotations(const Node& list, double start, SceneBuilder& builder);

/// An entry of `annotations`, as YAML. The annotation must not be an image, since the model does not keep its file.
std::string annotation_text(const Annotation& annotation);

/// Reads those of a section's keys that a map has, in the section's order.
void read_keys(const Node& map, const Section& section, SceneBuilder& builder);
void read_defaults(const Section& section, SceneBuilder& builder);
std::vector<std::string> names_in(std::initializer_list<Section> sections);

/// Keys with their values as YAML, in order.
using Entries = std::vector<std::pair<std::string_view, std::string>>;

/// Writes each of a section's keys that has a value, in the section's order.
Entries write_keys(const Section& section, const SceneBuilder& values);
/// A YAML map in flow style.
std::string in_braces(const Entries& entries);

}  // namespace mandelreel
