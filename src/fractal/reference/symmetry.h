#pragma once

#include "fractal/reference/orbit.h"

namespace mandelreel {

/// A nucleus of z² + c, about which the set is symmetric over a range of scales.
///
/// At c = nucleus + u, the orbit is back at slope × u × (1 + O(u / reach)) after a period, and then squares that. So u
/// and −u go on alike, but for the bend, which is like moving one of them by 2 u² / reach, and for their own values of
/// c, which is like moving it by the size of the small copy.
struct SymmetryCentre {
  ComplexExp offset;  ///< From the reference's centre.
  FloatExp size;      ///< Of its small copy.
  FloatExp reach;     ///< The least distance at which the orbit's first period is far from linear in c.
  FloatExp slope;

  /// A bound on how far a point within `radius` of it must be moved to have the samples of the point half a turn away.
  [[nodiscard]] FloatExp half_turn_error(const FloatExp& radius) const {
    return size * 2.0 + radius * radius / reach * 4.0;
  }
};

/// After its first period, the orbit at u from a centre goes on as that at v = u² / scale would from its start. Where v
/// is symmetric about an earlier centre, or the same one, u and i u go on alike.
struct Symmetry {
  SymmetryCentre centre;
  SymmetryCentre earlier;

  /// As `half_turn_error`, for points between two radii.
  [[nodiscard]] FloatExp quarter_turn_error(const FloatExp& inner, const FloatExp& outer) const {
    const FloatExp scale = earlier.size * raised(earlier.slope / centre.slope, 2);
    const auto moved = [&](const FloatExp& radius) {
      return (earlier.half_turn_error(radius * radius / scale) + abs(centre.offset - earlier.offset) * 2.0) * scale /
             radius;
    };
    return centre.half_turn_error(outer) + scale * 2.0 + std::max(moved(inner), moved(outer));
  }
};

/// The nuclei that an orbit of 0 passes, from the furthest to the nearest.
std::vector<SymmetryCentre> symmetry_centres(const Orbit& orbit, Cancel cancel);

}  // namespace mandelreel
