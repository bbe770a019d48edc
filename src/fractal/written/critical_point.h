#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// The point near z at which an analytic program's derivative by z is 0, to `bits` binary places. It may be a multiple
/// root. Nothing if Newton's method finds none close by.
std::optional<BigComplex> critical_point_near(const Program& program, const Point& c, const ComplexExp& z,
                                              std::int64_t bits);

}  // namespace mandelreel
