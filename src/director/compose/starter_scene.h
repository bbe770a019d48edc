#pragma once

#include "director/compose/dive.h"

namespace mandelreel {

/// The short example scene that `mandelreel new` writes when it is not asked to generate a zoom. It takes the style's
/// colours and terrain.
std::string starter_scene(const DiveStyle& style);

}  // namespace mandelreel
