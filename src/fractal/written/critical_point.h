#pragma once

#include <optional>

#include "base/numeric/big_complex.h"
#include "fractal/written/program.h"

namespace mandelreel {

/// Finds a critical point (a zero of the derivative by z) near `z`, to `bits` binary places. `program` is one step of a
/// formula that the user typed, and must be analytic. Its other variables are taken as 0. Multiple roots are found too.
/// Returns nothing if Newton's method finds none with steps shorter than `longest_step`.
std::optional<BigComplex> critical_point_near(const Program& program, const Point& c, const ComplexExp& z,
                                              std::int64_t bits, double longest_step = 0.25);

/// How a step behaves about a point: it takes `point` + w to its value there plus `factor` × w^`power`, for small w.
/// The power is 1 unless the point is critical.
struct LocalPower {
  int power = 1;
  ComplexExp factor;
};

/// Measures that power by differences, so `point` must be right to 100 binary places or more. Returns nothing if the
/// step is constant or not finite there, or if the power is not whole.
std::optional<LocalPower> local_power(const Program& program, const Point& c, const BigComplex& point);

/// The formula with its `degree` and `critical_power` worked out. Throws `ValueError` if an expression is too long.
Written analysed(Written written, Family family = Family::mandelbrot);

/// A value of c at which no formula is likely to behave specially.
Point ordinary_c();

}  // namespace mandelreel
