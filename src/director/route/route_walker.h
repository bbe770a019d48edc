#pragma once

#include "base/control.h"
#include "director/common/waypoint.h"
#include "director/route/figure.h"

namespace mandelreel {

/// Thrown when a step finds nothing where it looks. Other random choices may do better.
struct MoveFailed {
  std::size_t step;
  std::string reason;
};

struct WalkOptions {
  int power = 2;
  double aspect = 16.0 / 9;  ///< The picture's long side over its short one.
  std::optional<View> from;  ///< By default, the whole set.
  /// Doublings to go down before the last embedded Julia set, or without one the last copy. It sets the dive's depth.
  double descent = 0;
  /// Whether the morphs and the copy that end the route are only predicted. Their centres are then wrong, but it is
  /// quick.
  bool predicts_end = false;
};

/// Takes a route's steps one after another. Throws `MoveFailed`, or `InputError` if no choices could make it work.
std::vector<Waypoint> walk_route(const Route& route, const WalkOptions& options, const Chance& chance,
                                 const Control& control);

}  // namespace mandelreel
