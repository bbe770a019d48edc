#pragma once

#include <optional>

#include "director/common/waypoint.h"
#include "director/route/figure.h"

namespace mandelreel {

/// A level flight across a figure or along a region, which ends above the landmark that a route goes to next.
struct Pan {
  std::size_t move = 0;          ///< Its index in the route.
  std::optional<Figure> figure;  ///< What it crosses: this figure, or else `region`.
  MoveKind region{};
  Point centre;     ///< The centre of the figure, or the nucleus of the minibrot that the region belongs to.
  ComplexExp size;  ///< That minibrot's size.

  /// The views at the pan's two ends. There are none if `next` is too large, or too near, to leave room for it.
  [[nodiscard]] std::vector<Waypoint> waypoints_before(const Waypoint& next, int power) const;
};

}  // namespace mandelreel
