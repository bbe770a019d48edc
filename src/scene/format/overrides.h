#pragma once

#include "scene/yaml/node.h"

namespace mandelreel {

/// A value from the command line that replaces one of the scene's.
struct Override {
  std::string key;     ///< Like `colouring.palette` or `keyframes.1.zoom`.
  std::string value;   ///< YAML, except that a #colour needs no quotes.
  std::string option;  ///< How the user wrote it, for messages.

  /// Reads `KEY=VALUE`.
  static Override from_setting(const std::string& setting);
};

Node overridden(const Node& document, const Override& change);

/// `Override::from_setting` of each.
std::vector<Override> overrides_of(const std::vector<std::string>& settings);

}  // namespace mandelreel
