#pragma once

#include "director/compose/dive.h"

namespace mandelreel {

/// The shot of a dive that stops at its waypoints. Unless the dive's place has colours of its own, each landmark gets
/// colours that show its figure.
CommentedShot landmark_shot(const Dive& dive, const DiveStyle& style, const Control& control);

}  // namespace mandelreel
