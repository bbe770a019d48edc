#pragma once

#include "colour/material/colour_map.h"
#include "fractal/buddhabrot/density.h"
#include "render/image/linear_image.h"

namespace mandelreel {

/// The Buddhabrot's densities as light. The exposure follows soft averages of the picture, so it changes as smoothly
/// as the view does.
LinearImage tone_map(const ColourMap& colour_map, std::shared_ptr<const Density> density);

}  // namespace mandelreel
