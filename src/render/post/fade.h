#pragma once

#include "render/post/stages.h"

namespace mandelreel {

/// Scales the encoded values by the shot's gain, as a video mixer does. Scaling the light itself
/// would seem to hold and then drop.
Stage fade_stage();

}  // namespace mandelreel
