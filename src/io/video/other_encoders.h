#pragma once

#include "io/video/encoding.h"

namespace mandelreel {

/// The encoding for a `choice.encoder` that is not in our table of encoders, so that nothing is known of it but what
/// FFmpeg says. Throws `InputError`.
Encoding other_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video);

/// Makes the encoder take the pixel format of this name, and no other. Throws `InputError` if it cannot.
void set_pixel_format(const std::string& name, Hdr hdr, Encoding& encoding);

}  // namespace mandelreel
