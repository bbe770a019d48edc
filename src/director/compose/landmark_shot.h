#pragma once

#include "director/compose/dive.h"

namespace mandelreel {

/// Makes the keyframes of a dive (a zoom from the whole set) that stops at each of `dive.waypoints`, which must not be
/// empty. Unless the dive keeps colours saved in `dive.place`, each landmark, such as a minibrot, gets colours that
/// make its shape stand out. `shot_of_dive` calls this.
CommentedShot landmark_shot(const Dive& dive, const DiveStyle& style, const Control& control);

}  // namespace mandelreel
