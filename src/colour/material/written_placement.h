#pragma once

#include "colour/material/placement.h"

namespace mandelreel {

/// Implements `place` for a `Method::written` that has no image: the user's expression gives the palette position.
void place_as_written(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement);

/// Colours a tile for a `Method::written` that has an image. The colours of samples inside the set mean nothing.
void colour_by_image(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Colours& colours);

}  // namespace mandelreel
