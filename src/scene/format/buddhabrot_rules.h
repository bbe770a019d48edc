#pragma once

#include "scene/model/shot.h"
#include "scene/yaml/node.h"

namespace mandelreel {

/// The keys that mean nothing in this scene because it shows the Buddhabrot. Empty for any other scene.
std::vector<std::string_view> meaningless_keys(const Fractal& fractal);

/// Throws `InputError` if a Buddhabrot scene has a setting that means nothing for it, or zooms too deep.
void check_buddhabrot(const Node& document, const Shot& shot);

/// Throws `InputError` if the shot shows the Buddhabrot and `view` is zoomed in beyond `max_buddhabrot_zoom`. An
/// *explored* view is one that the user has panned or zoomed to, as in the studio. Call this before drawing such a
/// view, since `check_buddhabrot` checks only the keyframes, when the scene is read.
void check_explored_view(const Shot& shot, const View& view);

}  // namespace mandelreel
