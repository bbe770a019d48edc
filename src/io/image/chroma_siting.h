#pragma once

#include "io/image/raster.h"

namespace mandelreel {

/// Resamples a whole picture with subsampled chroma from centred to left chroma siting. A `Raster`'s chroma lies midway
/// between the pixels that share it, but most video formats put it on the left pixel, and some cannot signal otherwise.
Raster with_left_chroma(const Raster& centred);

}  // namespace mandelreel
