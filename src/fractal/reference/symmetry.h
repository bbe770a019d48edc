#pragma once

#include "fractal/reference/orbit.h"

namespace mandelreel {

/// A nucleus of z² + c, about which the set is symmetric over a range of scales. The renderer uses that symmetry to
/// copy tiles instead of iterating them.
///
/// At c = nucleus + u, the orbit is at slope × u × (1 + O(u / reach)) after one period, and the next step squares that.
/// So u and −u have the same orbit from then on, apart from two errors. The non-linear term is equivalent to moving one
/// of them by 2 u² / reach, and their different values of c to moving it by the size of the minibrot.
struct SymmetryCentre {
  ComplexExp offset;  ///< The nucleus's offset from the reference's centre.
  FloatExp size;      ///< The size of the nucleus's minibrot, as a multiple of the whole set's.
  FloatExp reach;     ///< The least distance at which the orbit's first period is far from linear in c.
  FloatExp slope;     ///< |dz/dc| after one period.

  /// The error of the half-turn symmetry within `radius` of the nucleus, in units of the plane: a bound on how far a
  /// point must be moved to give the same sample as the point opposite.
  [[nodiscard]] FloatExp half_turn_error(const FloatExp& radius) const {
    return size * 2.0 + radius * radius / reach * 4.0;
  }
};

/// Quarter-turn symmetry about `centre`. After its first period, the orbit at offset u from `centre` continues as the
/// orbit at offset v = u² / scale would from its start. Where v has half-turn symmetry about `earlier`, which may be
/// the same nucleus, u and i u give the same sample.
struct Symmetry {
  SymmetryCentre centre;
  SymmetryCentre earlier;

  /// The error of the quarter-turn symmetry between two radii, in units of the plane: a bound on how far a point must
  /// be moved to give the same sample as the point a quarter turn away.
  [[nodiscard]] FloatExp quarter_turn_error(const FloatExp& inner, const FloatExp& outer) const {
    const FloatExp scale = earlier.size * raised(earlier.slope / centre.slope, 2);
    const auto moved = [&](const FloatExp& radius) {
      return (earlier.half_turn_error(radius * radius / scale) + abs(centre.offset - earlier.offset) * 2.0) * scale /
             radius;
    };
    return centre.half_turn_error(outer) + scale * 2.0 + std::max(moved(inner), moved(outer));
  }
};

/// The nuclei that an orbit of 0 reveals, from the furthest from the reference's centre to the nearest.
std::vector<SymmetryCentre> symmetry_centres(const Orbit& orbit, Cancel cancel);

}  // namespace mandelreel
