#pragma once

#include "base/control.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// A scene's plan, as `info` prints it.
struct Description {
  std::string json;
  std::string text;
};

/// Takes little more than a second at most. If probing the scene needs longer, the estimates
/// assume an ordinary cost for each sample, and say so.
Description describe_scene(const Scene& scene, double seconds, const Control& control);

}  // namespace mandelreel
