#pragma once

#include "render/camera/linear_image.h"
#include "render/plan/grid.h"

namespace mandelreel {

/// Mixes a layer's pixels into the block of the picture that they lie in, by the layer's weight at each.
void cross_fade(const GridLayer& layer, Size picture, const Block& over, Block& under);

}  // namespace mandelreel
