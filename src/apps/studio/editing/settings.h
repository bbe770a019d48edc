#pragma once
// Reading and editing a scene's keys other than its views. Each edit takes the text and returns it edited, or throws
// `InputError`. Times are in seconds.

#include <nlohmann/json.hpp>

#include "io/import/location.h"
#include "scene/edit/scene_edits.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// How much of the film a change affects, for a key that keyframes may give.
enum class Scope {
  part,        ///< Change the keyframe or section that gives the value in force at the time.
  whole,       ///< Change the value throughout.
  short_fade,  ///< Change the value from the time until it next changes, after a short fade.
  long_fade,   ///< As `short_fade`, but the fade starts at the keyframe before.
};

/// A new value for one key of a scene.
struct KeyChange {
  std::string section;  ///< video, fractal, colouring or keyframe, or empty for `music` and `annotations`.
  std::string key;
  nlohmann::json value;  ///< Null removes the key.
  double time = 0;       ///< The time on the timeline at which the user makes the change.
  /// If set, the index of the keyframe that gets the value, whatever the scope.
  std::optional<std::size_t> keyframe;
  Scope scope = Scope::part;
};

std::string set_value(const SceneText& scene, const KeyChange& setting);

/// Gives the scene a saved location's formula and flip. An automatic iteration limit is kept at or above the
/// location's.
std::string adopt_location(const SceneText& scene, const Location& location, double time);

/// The values in force at a time, by section.
nlohmann::json settings_json(const Shot& scene, const Node& document, double time);
/// The values in force at a time in one of a film's shots, by section.
nlohmann::json shot_settings_json(const Film& film, std::size_t shot, double time);

}  // namespace mandelreel
