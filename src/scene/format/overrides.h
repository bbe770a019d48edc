#pragma once

#include "scene/yaml/node.h"

namespace mandelreel {

/// A value from the command line that replaces one of the scene's.
struct Override {
  std::string key;     ///< The key's path, like `colouring.palette` or `keyframes.1.zoom`.
  std::string value;   ///< The new value as YAML, except that a #colour needs no quotes.
  std::string option;  ///< The option as the user wrote it, for messages.
  /// Whether the keyframes' own colouring keys are removed too, as for `--look`.
  bool clears_keyframe_colouring = false;

  /// Reads `KEY=VALUE`.
  static Override from_setting(const std::string& setting);
  /// The override that puts a look (a preset colouring) in place of all the scene's colouring.
  static Override of_look(const std::string& name);
};

/// A copy of a scene's YAML with the override applied.
Node overridden(const Node& document, const Override& change);

/// If an override sets a look, warns which of the overridden document's own keys win over it.
std::vector<std::string> warnings_of_hidden_look(const Node& document, const std::vector<Override>& overrides);

/// Reads each `KEY=VALUE` with `Override::from_setting`.
std::vector<Override> overrides_of(const std::vector<std::string>& settings);

}  // namespace mandelreel
