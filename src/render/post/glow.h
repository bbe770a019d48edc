#pragma once

#include "render/post/post_chain.h"

namespace mandelreel {

/// Bloom: bright parts bleed light, over distances that are shares of the picture's short side.
PostEffect glow_effect();

/// Multiplies the light by the scene's brightness setting at the frame's time. This comes after the glow, and before
/// any text is drawn.
PostEffect brightness_effect();

}  // namespace mandelreel
