#pragma once

#include "io/image/raster.h"
#include "render/plan/frame_spec.h"

namespace mandelreel {

/// `quantise` for a picture with alpha. `colours` is premultiplied, and `matte` is a grey picture of 1 minus the alpha.
/// `strip` is the raster's rows. Its format has four channels, and gets straight alpha unless it is
/// `PixelFormat::linear`.
void quantise_with_alpha(const FrameSpec& spec, const LinearImage& colours, const LinearImage& matte, const Rect& strip,
                         Raster& raster);

}  // namespace mandelreel
