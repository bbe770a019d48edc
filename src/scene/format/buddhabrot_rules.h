#pragma once

#include "scene/model/shot.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// The keys that mean nothing in this scene because it shows the Buddhabrot. Empty for any other scene.
std::vector<std::string_view> meaningless_keys(const Fractal& fractal);

/// Throws `InputError` if a Buddhabrot scene has a setting that means nothing for it, or zooms too deep.
void check_buddhabrot(const Node& document, const Shot& shot);

/// Throws `InputError` if a view other than a keyframe's is deeper than what the scene's fractal can show.
void check_explored_view(const Shot& shot, const View& view);

}  // namespace mandelreel
