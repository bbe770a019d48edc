#pragma once

#include <span>

#include "scene/node.h"
#include "scene/scene.h"

namespace mandelreel {

/// The scene as it is being read. `key` holds the values that the next keyframe inherits.
struct Draft {
  Scene scene;
  Keyframe key;
  Path folder;
  std::optional<double> speed;
};

/// One key of the scene format. The reader, the JSON Schema and the manual's tables all come from these.
struct Key {
  std::string_view name;
  std::string_view type;      ///< A definition in the schema, or the choices, separated by spaces.
  std::string_view fallback;  ///< The default, as YAML. Empty if it has none.
  std::string_view help;
  void (*read)(const Node& value, const Key& key, Draft& draft);
};

struct Section {
  std::string_view name;
  std::span<const Key> keys;
};

Section video_section();
Section fractal_section();
/// These may also stand in a keyframe.
Section colouring_section();
Section keyframe_section();

}  // namespace mandelreel
