#pragma once

#include "colour/material/placement.h"

namespace mandelreel {

/// Finds the palette position of each of a tile's samples from an expression that the user typed. This implements
/// `place` for a `Method::written` that has no image.
void place_as_written(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement);

/// Colours a tile from an image, at the texture coordinates that the user's two expressions give for each sample. The
/// colours of samples inside the set mean nothing.
void colour_by_image(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Colours& colours);

}  // namespace mandelreel
