#pragma once

#include <vector>

#include "colour/palette/palette.h"

namespace mandelreel {

/// Palettes for the look `spotlight` that have only the hues of a user's colours. Each pair of a darker and a lighter
/// colour makes two: one with a light figure on a dark ground, and one the other way round.
std::vector<Palette> figure_palettes_of(const Palette& kept);

}  // namespace mandelreel
