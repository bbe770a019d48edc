#pragma once

#include "colour/paint.h"

namespace mandelreel {

/// Where each of a tile's samples falls in the palette.
struct Placement {
  Samples::Plane<float> position;  ///< In turns of the table, from 0 to 1.
  Samples::Plane<float> blur;      ///< The standard deviation of the position over the sample, in turns.
};

/// Reads the table at each position, in the level nearest to its blur.
void look_up(const PaletteTable& table, const Placement& placement, Colours& colours);

}  // namespace mandelreel
