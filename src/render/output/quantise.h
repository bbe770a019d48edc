#pragma once

#include "io/image/raster.h"
#include "render/image/linear_image.h"

namespace mandelreel {

/// Turns a region of linear light into the pixels of `raster`, for a video encoder or an image file. One pass over each
/// block applies the transfer curve (gamma), any RGB to YCbCr matrix and dither, and packs the values in the raster's
/// format. Only 8-bit formats are dithered. Chroma is the average of the pixels that share it.
void quantise(const LinearImage& image, const Rect& region, bool dither, Raster& raster);

}  // namespace mandelreel
