#pragma once

#include "base/control.h"
#include "director/common/waypoint.h"

namespace mandelreel {

/// Finds waypoints that go on from a shot's keyframe, which is its first or a landmark, and end near `zoom` if there is
/// room. They end deeper otherwise. Throws `InputError` if the shot's formula has no routes.
std::vector<Waypoint> further_route(const Shot& shot, std::size_t start, const FloatExp& zoom, std::uint64_t seed,
                                    const Control& control);

}  // namespace mandelreel
