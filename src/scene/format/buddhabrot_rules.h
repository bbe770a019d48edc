#pragma once

#include "scene/model/scene.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// The keys that mean nothing in a scene.
std::vector<std::string_view> meaningless_keys(const Scene& scene);

/// Refuses whatever a scene asks that means nothing for the Buddhabrot, or lies beyond its reach.
void check_buddhabrot(const Node& document, const Scene& scene);

/// Throws `InputError` if a view that is no keyframe's lies beyond what the scene's fractal can show.
void check_explored_view(const Scene& scene, const View& view);

}  // namespace mandelreel
