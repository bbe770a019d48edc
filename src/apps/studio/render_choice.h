#pragma once

#include "apps/studio/messages.h"
#include "scene/format/overrides.h"

namespace mandelreel {

/// What the render dialog asks for.
struct RenderChoice {
  Path output;
  std::vector<Override> overrides;
  std::string command;  ///< The command line that does the same render from a terminal.

  /// If the request has no `name`, the output is named after the scene.
  RenderChoice(const Path& scene, const Json& request);

  /// Reads the saved scene with the chosen size and quality.
  [[nodiscard]] Movie movie(const Path& scene) const;
};

}  // namespace mandelreel
