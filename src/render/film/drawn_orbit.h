#pragma once

#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

/// An orbit as offsets from a view's centre, which are right at the view's depth.
struct DrawnOrbit {
  std::vector<ComplexExp> points;
  /// The lines from each point to the next, cut off far outside the picture. One that stays out there is left out.
  std::vector<std::array<ComplexExp, 2>> lines;
};

/// z₁ to z_steps of a point. In a Julia set z₀ comes first, which is the point itself. It ends early if the orbit does.
DrawnOrbit drawn_orbit(const Formula& formula, const Point& point, int steps, const View& view);

}  // namespace mandelreel
