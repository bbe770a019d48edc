#pragma once

#include "render/post/post_chain.h"

namespace mandelreel {

/// Lets bright parts bleed light, over distances that are shares of the picture.
PostEffect glow_effect();

/// Multiplies the light. It comes after the glow, and before any text is drawn.
PostEffect brightness_effect();

}  // namespace mandelreel
