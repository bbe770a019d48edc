#pragma once

#include "base/numeric/matrix.h"

namespace mandelreel {

/// The plane drawn out `factor` times more along the direction `angle` than across it, keeping areas.
struct Stretch {
  /// Beyond it a double no longer places a sample across the thin way.
  static constexpr double max_factor = 1e9;

  double factor = 1;  ///< At least 1.
  double angle = 0;   ///< Degrees anticlockwise from the real axis.

  /// The one under which the picture's circles are the ellipses that a matrix makes of circles.
  static Stretch of(const Matrix& to_plane);

  /// For a factor on either side of 1.
  static Stretch by(double factor, double angle) {
    return factor == 1 ? Stretch{} : factor > 1 ? Stretch{factor, angle} : Stretch{1 / factor, angle + 90};
  }

  [[nodiscard]] bool is_none() const { return factor == 1; }

  /// From offsets in the stretched picture to those in the plane, and back.
  [[nodiscard]] Matrix to_plane() const;
  [[nodiscard]] Matrix to_picture() const { return to_plane().adjugate(); }

  /// The least that a length of the picture measures in the plane.
  [[nodiscard]] FloatExp thinnest(const FloatExp& length) const { return length * (1 / std::sqrt(factor)); }

  friend bool operator==(const Stretch&, const Stretch&) = default;
};

/// The logarithm of the factor by which a picture under one looks stretched beside a picture under the other.
double mismatch(const Stretch& a, const Stretch& b);

/// A share of the way along the path that distorts the picture least.
Stretch between(const Stretch& from, const Stretch& to, double share);

}  // namespace mandelreel
