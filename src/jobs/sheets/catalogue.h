#pragma once
// Contact sheets of the built-in palettes and looks (named colouring presets).

#include "base/control.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Draws every built-in palette, as a strip and on a picture.
void draw_palettes(const Path& output, const Control& control);

/// Draws every look on the picture `seconds` into a scene. With no scene, a built-in location is used.
void draw_looks(std::optional<Film> film, double seconds, const Path& output, const Control& control);

}  // namespace mandelreel
