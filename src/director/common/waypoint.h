#pragma once

#include "fractal/search/nucleus.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// A view at which a dive, a generated zoom from the whole set, stops.
struct Waypoint {
  /// The sight in the view, such as a minibrot. `none` for a view of no such sight, as where a pan begins.
  Landmark landmark{};
  Point centre;
  FloatExp height;  ///< The picture's short side, in units of the complex plane.
  /// The direction in the plane, in degrees, that should lie along the picture's long side.
  double direction = 0;
  /// Degrees. Adding any multiple of this to `direction` does as well. 0 means that any direction will do.
  double symmetry = 360;
  std::uint64_t period = 0;  ///< The period of the nucleus at `centre`, or 0 if unknown.
  Stretch stretch{};         ///< The scaling along one direction that undoes the set's skew at this view.

  /// The view's zoom, in doublings.
  [[nodiscard]] double depth() const { return 2 - log2(height); }

  /// The camera rotation nearest to `rotation` that lays `direction` along the picture's long side, in degrees. `flip`
  /// says that the imaginary axis points down.
  [[nodiscard]] double rotation_from(double rotation, bool flip, Size picture) const {
    const double wanted = (flip ? direction : -direction) + (picture.height > picture.width ? 90 : 0);
    return rotation + (symmetry > 0 ? std::remainder(wanted - rotation, symmetry) : 0);
  }
};

/// A waypoint that frames a minibrot upright, centred on its nucleus.
inline Waypoint waypoint_at(const Nucleus& minibrot) {
  return {Landmark::minibrot,
          minibrot.centre,
          abs(minibrot.size) * 3.6,
          arg(minibrot.size.mantissa) * 180 / std::numbers::pi,
          360.0 / (minibrot.formula.power - 1),
          minibrot.period};
}

}  // namespace mandelreel
