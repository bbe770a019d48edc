#pragma once

#include "io/video/encoding.h"

namespace mandelreel {

/// For `choice.encoder`, of which nothing is known but what FFmpeg says. Throws `InputError`.
Encoding other_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video);

}  // namespace mandelreel
