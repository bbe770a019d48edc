#pragma once

#include "scene/format/looks.h"

namespace mandelreel {

/// The short example scene that `mandelreel new` writes when it is not asked to generate a zoom. `look` is a preset
/// colouring, or null. With `terrain` the fractal is drawn as 3D ground.
std::string starter_scene(const Look* look, bool terrain);

}  // namespace mandelreel
