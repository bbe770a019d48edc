#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// The critical point near z of an analytic program, where its derivative by z is 0, to `bits` binary places. Multiple
/// roots are found too. Returns nothing if Newton's method finds none close by.
std::optional<BigComplex> critical_point_near(const Program& program, const Point& c, const ComplexExp& z,
                                              std::int64_t bits);

}  // namespace mandelreel
