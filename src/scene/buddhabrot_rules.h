#pragma once

#include "scene/node.h"
#include "scene/scene.h"

namespace mandelreel {

/// The keys that mean nothing in a scene.
std::vector<std::string_view> meaningless_keys(const Scene& scene);

/// Refuses whatever a scene asks that means nothing for the Buddhabrot, or lies beyond its reach.
void check_buddhabrot(const Node& document, const Scene& scene);

}  // namespace mandelreel
