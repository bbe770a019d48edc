#pragma once

#include "director/compose/dive.h"

namespace mandelreel {

/// The shot of a dive with no waypoints, which goes at one speed until it slows at its end. The colours change where
/// the style's song does.
CommentedShot straight_shot(const Dive& dive, const DiveStyle& style);

}  // namespace mandelreel
