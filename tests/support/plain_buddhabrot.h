#pragma once

#include <vector>

#include "fractal/buddhabrot/request.h"

namespace mandelreel::testing {

/// The slow twin of `Density`: so many orbits from all over the square about the set, one at a time on each thread,
/// with only the tests for the two main bulbs.
std::vector<float> plain_density(const DensityRequest& request, std::int64_t orbits);

DensityRequest upright_view(Complex centre, double zoom, int side, std::array<std::uint64_t, 3> limits, double visits);

}  // namespace mandelreel::testing
