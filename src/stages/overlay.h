#pragma once

#include "stages/stages.h"

namespace mandelreel {

/// Captions, and the label of `video.overlay`.
Stage overlay_stage();

}  // namespace mandelreel
