#pragma once

#include "render/post/post_chain.h"

namespace mandelreel {

/// Captions, and the label of `video.overlay`.
PostEffect overlay_effect();

}  // namespace mandelreel
