#pragma once

#include "base/control.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Writes the picture `seconds` into the video as .png, .jpg or .exr, its smooth counts as .npy, or its location as
/// .kfr. The picture is drawn in strips, so memory does not grow with the picture's height.
void render_still(Film film, double seconds, const Path& output, const Control& control);

}  // namespace mandelreel
