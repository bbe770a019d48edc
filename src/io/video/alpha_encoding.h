#pragma once

#include "io/video/encoding.h"

namespace mandelreel {

/// Changes an encoding to carry straight alpha, and sets `Encoding::alpha`, if its codec and container can and the
/// user's options allow it. FFV1, ProRes 4444 and VP9 can.
void add_alpha(const EncoderChoice& choice, const VideoSpec& video, Encoding& encoding);

}  // namespace mandelreel
