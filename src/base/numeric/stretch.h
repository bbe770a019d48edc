#pragma once

#include "base/numeric/matrix.h"

namespace mandelreel {

/// An area-preserving stretch (skew) of the picture: the complex plane is magnified `factor` times more along the
/// direction `angle` than across it. It undoes the squashed look of deep views in formulas such as the Burning Ship.
struct Stretch {
  /// The greatest `factor`. Beyond this, a double cannot place a sample along the direction in which samples are
  /// closest.
  static constexpr double max_factor = 1e9;

  double factor = 1;  ///< At least 1.
  double angle = 0;   ///< Degrees anticlockwise from the real axis.

  /// The stretch whose `to_plane()` makes circles into ellipses of the same shape and direction as the given matrix
  /// does.
  static Stretch of(const Matrix& to_plane);

  /// A stretch by any positive factor. A factor below 1 becomes its reciprocal, at right angles to `angle` (in
  /// degrees).
  static Stretch by(double factor, double angle) {
    return factor == 1 ? Stretch{} : factor > 1 ? Stretch{factor, angle} : Stretch{1 / factor, angle + 90};
  }

  [[nodiscard]] bool is_none() const { return factor == 1; }

  /// `to_plane` takes offsets in the stretched picture to offsets in the complex plane. `to_picture` is its inverse.
  [[nodiscard]] Matrix to_plane() const;
  [[nodiscard]] Matrix to_picture() const { return to_plane().adjugate(); }

  /// The shortest distance in the complex plane that `length` in the picture can span, over all directions.
  [[nodiscard]] FloatExp thinnest(const FloatExp& length) const { return length * (1 / std::sqrt(factor)); }

  friend bool operator==(const Stretch&, const Stretch&) = default;
};

/// How much two stretches differ: the natural logarithm of the factor by which a picture under `a` looks stretched
/// beside one under `b`.
double mismatch(const Stretch& a, const Stretch& b);

/// Interpolates two stretches along the path that distorts the picture least. `share` runs from 0 to 1.
Stretch between(const Stretch& from, const Stretch& to, double share);

}  // namespace mandelreel
