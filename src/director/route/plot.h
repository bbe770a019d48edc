#pragma once

#include "director/route/route_search.h"

namespace mandelreel {

/// Composes a route from `request.seed`, with this many morphs. A `plain` route leaves out the spirals and further
/// minibrots that take depth and iterations.
Route composed_route(const RouteRequest& request, int morphs, bool plain);

/// Composes the moves from a figure on: this many morphs, and then the way to a minibrot. `depth` is about where they
/// will end, in doublings of zoom.
Route route_from_figure(int morphs, double depth, std::uint64_t seed);

}  // namespace mandelreel
