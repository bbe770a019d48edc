#pragma once

#include "render/post/post_chain.h"

namespace mandelreel {

/// The effect that fades a film from or to black. It multiplies the gamma-encoded values by `FrameSpec::gain`, as a
/// video mixer does. If linear light were scaled instead, the picture would seem to stay bright and then darken
/// suddenly.
PostEffect fade_effect();

}  // namespace mandelreel
