#pragma once

#include "io/image/raster.h"
#include "render/image/linear_image.h"

namespace mandelreel {

/// Turns a region of linear light into pixels: the transfer curve, the matrix, dither and the layout,
/// in one pass over each block. Only 8-bit formats are dithered. Chroma is the average of the pixels
/// that share it.
void quantise(const LinearImage& image, const Rect& region, bool dither, Raster& raster);

}  // namespace mandelreel
