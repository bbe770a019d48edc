#pragma once

#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

/// z₁ to z_steps of a point, as offsets from a view's centre that are right at its depth. In a Julia set z₀ comes
/// first, which is the point itself. It ends early if the orbit does.
std::vector<ComplexExp> drawn_orbit(const Formula& formula, const Point& point, int steps, const View& view);

}  // namespace mandelreel
