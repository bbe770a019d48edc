#pragma once

#include "render/post/stages.h"

namespace mandelreel {

/// Lets bright parts bleed light, over distances that are shares of the picture.
Stage glow_stage();

/// Multiplies the light. It comes after the glow, and before anything is lettered.
Stage brightness_stage();

}  // namespace mandelreel
