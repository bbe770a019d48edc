#pragma once

#include "apps/studio/messages.h"
#include "scene/format/overrides.h"

namespace mandelreel {

/// What the render dialog asks for.
struct RenderChoice {
  Path output;
  std::vector<Override> overrides;
  std::string command;  ///< That does the same from a terminal.

  /// Without a name it takes the scene's.
  RenderChoice(const Path& scene, const Json& request);
};

}  // namespace mandelreel
