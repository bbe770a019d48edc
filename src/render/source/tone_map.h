#pragma once

#include "colour/material/colour_map.h"
#include "fractal/buddhabrot/density.h"
#include "render/image/linear_image.h"

namespace mandelreel {

/// Maps the Buddhabrot's densities to linear light. The exposure is set from power means (generalised means) of the
/// densities, so it changes as smoothly as the view does. For a matte (a grey of 1 minus the alpha), `colour_map` holds
/// the palette's clearness.
LinearImage tone_map(const ColourMap& colour_map, std::shared_ptr<const Density> density, bool is_matte);

}  // namespace mandelreel
