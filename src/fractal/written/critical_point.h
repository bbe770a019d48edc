#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// Finds a critical point (a zero of the derivative by z) near `z`, to `bits` binary places, for perturbed samples to
/// rebase onto. `program` is one step of a formula that the user typed, and must be analytic. Multiple roots are found
/// too. Returns nothing if Newton's method finds none close by.
std::optional<BigComplex> critical_point_near(const Program& program, const Point& c, const ComplexExp& z,
                                              std::int64_t bits);

}  // namespace mandelreel
