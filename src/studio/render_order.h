#pragma once

#include "scene/overrides.h"
#include "studio/messages.h"

namespace mandelreel {

/// What the render dialog asks for.
struct RenderOrder {
  Path output;
  std::vector<Override> overrides;
  std::string command;  ///< That does the same from a terminal.

  /// Without a name it takes the scene's.
  RenderOrder(const Path& scene, const Json& request);
};

}  // namespace mandelreel
