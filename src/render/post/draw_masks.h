#pragma once

#include "io/text/subtitles.h"
#include "render/image/linear_image.h"

namespace mandelreel {

/// Returns `image` with `masks`, which are rasterised letters or shapes, painted over it in order.
LinearImage with_masks(std::vector<GlyphMask> masks, LinearImage image);

}  // namespace mandelreel
