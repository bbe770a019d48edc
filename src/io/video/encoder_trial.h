#pragma once

#include "io/video/encoding.h"
#include "io/video/video_spec.h"

namespace mandelreel {

/// Encodes a few frames, splices them and reads them back, as a render will. The result is `encoding`, or the same in
/// the first of its `other_pixel_formats` that works. Throws `InputError` with the encoder's own reason if none does,
/// or if it ignores an option. `shown` is the output's name.
Encoding tried_encoding(const Encoding& encoding, const VideoSpec& video, const Path& shown);

}  // namespace mandelreel
