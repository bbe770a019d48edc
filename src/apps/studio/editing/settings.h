#pragma once
// Reads and edits a scene's settings for the studio's panels. A "key" here is a YAML key, such as `palette`, and never
// a keyframe. Each edit takes the scene's text and returns it edited, or throws `InputError`. Times are in seconds from
// the start of the shot that is edited.

#include <nlohmann/json.hpp>

#include "io/import/location.h"
#include "scene/edit/scene_edits.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// How much of the shot a change affects, for a key that keyframes may give.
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
  double time = 0;       ///< The playhead's time when the user makes the change.
  /// If set, the index of the keyframe that gets the value, whatever the scope.
  std::optional<std::size_t> keyframe;
  Scope scope = Scope::part;
};

/// Sets or removes one key, and removes other keys that would contradict or hide the new value. A fading scope adds the
/// keyframes that it needs. Throws for a key that the studio does not set, or if the result is not a valid scene.
std::string set_value(const SceneText& scene, const KeyChange& setting);

/// Gives the scene a saved location's formula, and its `flip`, which says whether the imaginary axis points down. A
/// Julia set's constant is set at `time`. An automatic iteration limit is kept at or above the location's.
std::string adopt_location(const SceneText& scene, const Location& location, double time);

/// The values in force at a time, as JSON with an object for each section of the scene file. `document` is the YAML
/// that `scene` was parsed from, and supplies what a `Shot` does not keep, such as the names of files.
nlohmann::json settings_json(const Shot& scene, const Node& document, double time);
/// `settings_json` for the film's shot of index `shot`, with the `video` keys that the whole film shares.
nlohmann::json shot_settings_json(const Film& film, std::size_t shot, double time);

}  // namespace mandelreel
