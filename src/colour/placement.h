#pragma once

#include "colour/paint.h"

namespace mandelreel {

/// Where each of a tile's samples falls in the palette. Inside the set the values mean nothing.
struct Placement {
  Samples::Plane<double> turns;
  Samples::Plane<float> change;  ///< Of `turns`, from one sample to the next.
};

void place(const Paint& paint, Method method, const Samples& samples, double log_spacing, Placement& placement);

/// Gives each sample the average of the palette over its width.
void look_up(const PaletteTable& table, const Placement& placement, const Samples& samples, Colours& colours);

}  // namespace mandelreel
