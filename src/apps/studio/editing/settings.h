#pragma once
// A scene's keys other than its views. Each edit takes the text and returns it edited, or throws `InputError`.

#include <nlohmann/json.hpp>

#include "apps/studio/editing/scene_edits.h"
#include "io/import/location.h"
#include "scene/yaml/node.h"

namespace mandelreel {

struct Setting {
  std::string section;  ///< video, fractal, colouring or keyframe, or empty for `music`.
  std::string key;
  nlohmann::json value;  ///< Null removes it.
  double time = 0;
  std::optional<std::size_t> keyframe;
};

/// A key that keyframes may give goes on `keyframe`, or else wherever the value in force at `time` comes from.
std::string set_value(const SceneText& scene, const Setting& setting);

/// Makes the formula and the imaginary axis those of a location, and its limit the least.
std::string adopt_location(const SceneText& scene, const Location& location, double time);

/// The values in force at a time, by section.
nlohmann::json settings_json(const Scene& scene, const Node& document, double time);

}  // namespace mandelreel
