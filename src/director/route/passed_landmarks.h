#pragma once

#include "director/common/waypoint.h"

namespace mandelreel {

/// The minibrots, embedded Julia sets and morphs (doubled figures) that a dive from the whole set passes on its way to
/// `end`, in order. They lie at the nuclei of the periods at which the orbit of `end`'s centre comes nearer to 0 than
/// it has before.
std::vector<Waypoint> passed_landmarks(const View& end, const CriticalFormula& formula, Cancel cancel);

}  // namespace mandelreel
