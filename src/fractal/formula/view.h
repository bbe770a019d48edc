#pragma once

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

}  // namespace mandelreel
