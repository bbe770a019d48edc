#pragma once
// Palette positions by *rank*, the share of a view's escaping samples that have a lower count. Both functions need
// `ColourMap::ranks`.

#include "colour/material/placement.h"

namespace mandelreel {

/// `Method::rank`: the position is the rank times the pace, plus the offset.
void place_by_rank(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement);

/// `Method::figure`: the ground takes the first half of the palette and the figure the second, each by rank. Waves that
/// follow the count move the position a little to and fro. `placement.turns` and `placement.change` must hold the
/// positions and rates that `Method::smooth` gives the counts, which set the waves' phase.
void place_by_figure(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Placement& placement);

}  // namespace mandelreel
