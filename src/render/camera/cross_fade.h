#pragma once

#include "render/image/linear_image.h"
#include "render/tiles/grid.h"

namespace mandelreel {

/// Mixes a layer's pixels into the block of the picture that they lie in, by the layer's weight at each.
void cross_fade(const GridLayer& layer, Size picture, const Block& over, Block& under);

}  // namespace mandelreel
