#pragma once

#include "render/post/stages.h"

namespace mandelreel {

/// Captions, and the label of `video.overlay`.
Stage overlay_stage();

}  // namespace mandelreel
