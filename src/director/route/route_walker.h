#pragma once

#include "base/control.h"
#include "director/common/search_budget.h"
#include "director/common/waypoint.h"
#include "director/route/figure.h"

namespace mandelreel {

// One attempt by `find_route` to follow a route: a list of moves, each of which says what to zoom to next. A morph is a
// move that doubles the embedded Julia set in view.

/// Thrown when a move of a route finds nothing where it looks. Other random choices may do better.
struct MoveFailed {
  std::size_t move;  ///< The move's index in the route, from 0.
  std::string reason;
};

struct WalkOptions {
  CriticalFormula formula;
  double aspect = 16.0 / 9;  ///< The picture's long side over its short one.
  std::optional<View>
      from;  ///< The view at which the route starts. By default, the whole set, which a written formula does not allow.
  /// Extra doublings of zoom to go down before the last embedded Julia set, or without one before the last minibrot.
  /// This sets the dive's depth.
  double descent = 0;
  /// Whether the morphs and the minibrot that end the route are predicted and not searched for. That is quick and gives
  /// their depths, but their centres are wrong.
  bool predicts_end = false;
  bool varies_framing = false;  ///< Whether minibrots are shown at any angle and at several sizes, and not upright.
};

/// Makes a route's moves one after another, and returns the views to stop at. Throws `MoveFailed`, or `InputError` if
/// no random choices could make the route work.
std::vector<Waypoint> walk_route(const Route& route, const WalkOptions& options, const Chance& chance,
                                 SearchBudget& budget, const Control& control);

}  // namespace mandelreel
