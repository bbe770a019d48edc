#pragma once

#include "render/post/post_chain.h"

namespace mandelreel {

/// The effect that draws over a frame its annotations, its captions, and the label of its zoom or scale that the
/// scene's `video.overlay` setting asks for.
PostEffect overlay_effect();

}  // namespace mandelreel
