#pragma once

#include "io/image/raster.h"

namespace mandelreel {

/// A raster's chroma lies midway between the pixels that share it. Most formats put it on the left one, and some cannot
/// say otherwise. This is a whole picture with subsampled chroma, resampled for them.
Raster with_left_chroma(const Raster& centred);

}  // namespace mandelreel
