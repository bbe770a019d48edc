#pragma once

#include "render/post/post_chain.h"

namespace mandelreel {

/// Scales the encoded values by the frame's gain, as a video mixer does. Scaling the light itself
/// would seem to hold and then drop.
PostEffect fade_effect();

}  // namespace mandelreel
