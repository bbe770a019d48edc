#pragma once

#include <vector>

#include "base/cancel.h"
#include "director/common/waypoint.h"

namespace mandelreel {

/// Leaves out each morph whose picture, turned to fit, is nearly that of the last one kept, but never two in a row.
/// Landmarks that would be slow to sample are all kept.
std::vector<Waypoint> distinct_landmarks(std::vector<Waypoint> landmarks, const CriticalFormula& formula,
                                         Cancel cancel);

}  // namespace mandelreel
