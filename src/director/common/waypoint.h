#pragma once

#include "fractal/search/nucleus.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// A view that a dive stops at.
struct Waypoint {
  Landmark landmark{};  ///< None for the end of a dive that stops elsewhere.
  Point centre;
  FloatExp height;
  /// The direction in the plane, in degrees, that should lie along the picture's long side,
  double direction = 0;
  double symmetry = 360;     ///< or any that is a multiple of this from it. 0 if any will do.
  std::uint64_t period = 0;  ///< Of its nucleus, if that is known.
  Stretch stretch{};         ///< That undoes the set's skew there.

  [[nodiscard]] double depth() const { return 2 - log2(height); }

  /// The least turn from a rotation that sets it along the picture.
  [[nodiscard]] double rotation_from(double rotation, bool flip, Size picture) const {
    const double wanted = (flip ? direction : -direction) + (picture.height > picture.width ? 90 : 0);
    return rotation + (symmetry > 0 ? std::remainder(wanted - rotation, symmetry) : 0);
  }
};

/// It frames a small copy upright, about its nucleus.
inline Waypoint waypoint_at(const Nucleus& minibrot) {
  return {Landmark::minibrot,           minibrot.centre,
          abs(minibrot.size) * 3.6,     arg(minibrot.size.mantissa) * 180 / std::numbers::pi,
          360.0 / (minibrot.power - 1), minibrot.period};
}

}  // namespace mandelreel
