#pragma once

#include "director/route/route_walker.h"

namespace mandelreel {

struct RouteRequest {
  Route route;  ///< Empty: the seed composes one to fit `zoom`.
  std::uint64_t seed = 1;
  std::optional<FloatExp> zoom;  ///< At which it should end.
  WalkOptions walk;
  bool starts_at_a_place =
      false;  ///< Whether `walk.from` is a view that the film stops at, which needs no copy after it.
};

struct FoundRoute {
  Route route;
  std::vector<Waypoint> waypoints;
};

/// Equal requests give equal routes. Throws `InputError`, naming the step, if the request's own route is impossible.
/// Nothing if none is given and the zoom is too shallow for one.
std::optional<FoundRoute> find_route(const RouteRequest& request, const Control& control);

}  // namespace mandelreel
