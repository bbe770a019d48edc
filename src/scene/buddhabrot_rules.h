#pragma once

#include "scene/node.h"
#include "scene/scene.h"

namespace mandelreel {

/// Refuses whatever a scene asks that means nothing for the Buddhabrot, or lies beyond its reach.
void check_buddhabrot(const Node& document, const Scene& scene);

}  // namespace mandelreel
