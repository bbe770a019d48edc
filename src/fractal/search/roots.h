#pragma once

#include <vector>

#include "fractal/formula/formula.h"

namespace mandelreel {

/// The points to which the orbits of a Julia set converge, such as the roots under Newton's method, in order of their
/// real parts. They are found from samples at several scales. Empty if there are more than 32, or if the formula is no
/// Julia set with a test of convergence.
std::vector<Complex> attracting_roots(const Formula& formula);

}  // namespace mandelreel
