#pragma once

#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

/// A point's orbit, to be drawn over a frame as an annotation. Positions are offsets in the complex plane from the
/// view's centre, and are accurate at the view's zoom.
struct DrawnOrbit {
  std::vector<ComplexExp> points;
  /// The lines from each point to the next, clipped far outside the picture. A line wholly beyond that is left out.
  std::vector<std::array<ComplexExp, 2>> lines;
};

/// The values z₁ to z_steps of a point's orbit, or fewer if the orbit ends sooner. In a Julia set z₀, the point itself,
/// comes first.
DrawnOrbit drawn_orbit(const Formula& formula, const Point& point, int steps, const View& view);

}  // namespace mandelreel
