#pragma once

#include "scene/model/scene.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// The keys that mean nothing in a scene.
std::vector<std::string_view> meaningless_keys(const Scene& scene);

/// Refuses whatever a scene asks that means nothing for the Buddhabrot, or lies beyond its reach.
void check_buddhabrot(const Node& document, const Scene& scene);

}  // namespace mandelreel
