#pragma once

#include "encoder/encoding.h"

namespace mandelreel {

/// For `choice.encoder`, of which nothing is known but what FFmpeg says. Throws `InputError`.
Encoding other_encoding(Container container, const EncoderChoice& choice, const Video& video);

}  // namespace mandelreel
