#pragma once

#include "director/common/waypoint.h"

namespace mandelreel {

/// The small copies and doubled figures that a dive from the whole set passes on its way to a view, in order. They are
/// the nuclei at which the orbit of its centre comes nearer to 0 than it has before.
std::vector<Waypoint> passed_landmarks(const View& end, int power, Cancel cancel);

}  // namespace mandelreel
