#pragma once

#include "io/video/encoding.h"
#include "io/video/video_spec.h"

namespace mandelreel {

/// Tests the user's own encoder settings before a render, by encoding a few frames, reading them back and splicing
/// them, as a render will. Returns `encoding`, changed if need be to the first of its `other_pixel_formats` that works.
/// Throws `InputError` with the encoder's own reason if none works, or if the encoder ignores an option. `shown` is the
/// output file's name.
Encoding tried_encoding(const Encoding& encoding, const VideoSpec& video, const Path& shown);

}  // namespace mandelreel
