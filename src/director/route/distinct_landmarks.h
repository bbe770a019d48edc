#pragma once

#include <vector>

#include "base/cancel.h"
#include "director/common/waypoint.h"

namespace mandelreel {

/// Leaves out each morph whose picture has nearly the outline of the last figure that is kept. Landmarks that would be
/// slow to sample are all kept.
std::vector<Waypoint> distinct_landmarks(std::vector<Waypoint> landmarks, int power, Cancel cancel);

}  // namespace mandelreel
