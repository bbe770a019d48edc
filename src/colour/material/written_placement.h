#pragma once

#include "colour/material/placement.h"

namespace mandelreel {

/// `place` for `Method::written`, with no image.
void place_as_written(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement);

/// The colours of one that has an image. Inside the set they mean nothing.
void colour_by_image(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Colours& colours);

}  // namespace mandelreel
