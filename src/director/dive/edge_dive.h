#pragma once

#include "director/dive/autopilot.h"

namespace mandelreel {

/// Finds the last view of a dive (a generated zoom) that follows the edge of the set, for when no minibrot is known to
/// aim at. It keeps to places with both detail and open ground. The dive goes on from `from`, whose iteration limit is
/// at least `least_limit`. Only a written formula (one typed as an expression) can do without `from`, and then starts
/// from its whole set. Throws `InputError` if there is no edge to follow.
View find_edge_dive(const DiveRequest& request, const std::optional<View>& from, std::uint64_t least_limit,
                    const Control& control);

}  // namespace mandelreel
