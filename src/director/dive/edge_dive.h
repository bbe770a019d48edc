#pragma once

#include "director/dive/autopilot.h"

namespace mandelreel {

/// Finds the last view of a dive (a generated zoom) in a written formula (one typed as an expression), whose minibrots
/// are not known. The dive goes on from `from`, or from the whole set, and keeps to places with both detail and open
/// ground. Throws `InputError` if there is no edge to follow.
View find_edge_dive(const DiveRequest& request, const std::optional<View>& from, const Control& control);

}  // namespace mandelreel
