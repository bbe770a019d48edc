#pragma once
// A scene's keys other than its views. Each edit takes the text and returns it edited, or throws `InputError`.

#include <nlohmann/json.hpp>

#include "apps/studio/editing/scene_edits.h"
#include "io/import/location.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// Over what stretch of the film a key that keyframes may give is changed.
enum class Scope {
  part,        ///< Wherever the value in force comes from
  whole,       ///< Everywhere
  short_fade,  ///< From this time to its next change, after a short fade
  long_fade,   ///< The same, fading from the keyframe before
};

struct KeyChange {
  std::string section;  ///< video, fractal, colouring or keyframe, or empty for `music` and `annotations`.
  std::string key;
  nlohmann::json value;  ///< Null removes it.
  double time = 0;
  std::optional<std::size_t> keyframe;  ///< To give it to, whatever the scope.
  Scope scope = Scope::part;
};

std::string set_value(const SceneText& scene, const KeyChange& setting);

/// Makes the formula and the imaginary axis those of a location, and its limit the least.
std::string adopt_location(const SceneText& scene, const Location& location, double time);

/// The values in force at a time, by section.
nlohmann::json settings_json(const Scene& scene, const Node& document, double time);
/// The same for a time in one of a film's shots.
nlohmann::json shot_settings_json(const Scene& film, std::size_t shot, double time);

}  // namespace mandelreel
