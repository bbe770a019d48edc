#pragma once

#include "base/files.h"
#include "io/image/picture.h"

namespace mandelreel {

/// A picture in any format that FFmpeg reads, in 8 bits, averaged down until neither side is above `most_side`. Throws
/// `ValueError`.
Picture decoded_picture(const Path& file, int most_side);

}  // namespace mandelreel
