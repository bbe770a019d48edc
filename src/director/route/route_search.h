#pragma once

#include "director/route/route_walker.h"

namespace mandelreel {

// Turns a route (a list of moves, such as needle,minibrot,tree:3) into waypoints, the views at which a zoom stops.

struct RouteRequest {
  Route route;  ///< If empty, the seed composes a route to fit `zoom`.
  std::uint64_t seed = 1;
  std::optional<FloatExp> zoom;  ///< The zoom at which the route should end. If unset, any will do.
  WalkOptions walk;
  /// Whether the film stops at `walk.from`, so that a composed route need not begin with a minibrot.
  bool starts_at_a_place = false;
  bool may_end_on_figure = false;  ///< Whether a composed route need not end on a minibrot.
  std::uint64_t variant = 0;       ///< Each gives the seed's moves in other places.
};

struct FoundRoute {
  Route route;
  std::vector<Waypoint> waypoints;
};

/// Finds the waypoints of a route. Equal requests give equal routes. Throws `InputError`, naming the move, if the
/// request's own route is impossible. Returns nothing if no route is given and the zoom is too shallow for one.
std::optional<FoundRoute> find_route(const RouteRequest& request, const Control& control);

}  // namespace mandelreel
