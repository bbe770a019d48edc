#pragma once

#include "director/route/route_search.h"

namespace mandelreel {

/// `find_route` for a written formula (one that the user typed), whose whole set may have any shape. The route starts
/// at a small copy inside `request.walk.from`, or inside the formula's starting view, and its regions are that copy's.
/// The first waypoint is the copy. A composed route that has no room goes straight to a copy at the zoom asked for.
std::optional<FoundRoute> find_written_route(RouteRequest request, const Control& control);

}  // namespace mandelreel
