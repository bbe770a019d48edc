#pragma once

#include "render/post/post_chain.h"

namespace mandelreel {

/// Draws the annotations, the captions and the label of `video.overlay`.
PostEffect overlay_effect();

}  // namespace mandelreel
