#pragma once

#include <array>

#include "base/numeric/decimal.h"
#include "base/numeric/stretch.h"

namespace mandelreel {

/// The part of the plane that a picture shows.
struct View {
  Point centre;
  FloatExp zoom;
  double rotation = 0;  ///< Degrees, anticlockwise.
  Stretch stretch;      ///< A linear distortion of the picture, which can undo a fractal's skew.

  /// The picture's short side, in units of the plane.
  [[nodiscard]] FloatExp height() const { return FloatExp(4) / zoom; }
  /// `height()` along the direction in which the stretch makes it least, in units of the plane.
  [[nodiscard]] FloatExp least_height() const { return stretch.thinnest(height()); }
  /// How far a point is from the centre, in the stretched plane.
  [[nodiscard]] FloatExp distance_to(const Point& point) const {
    return abs(applied(stretch.to_picture(), point - centre));
  }
};

/// The directions in the plane of right and down on the screen, as unit numbers. `rotation` is in degrees.
inline std::array<Complex, 2> screen_axes(double rotation, bool flip) {
  const Complex right = turn(flip ? rotation : -rotation);
  return {right, right * Complex{0, flip ? 1.0 : -1.0}};
}

}  // namespace mandelreel
