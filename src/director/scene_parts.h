#pragma once
// The parts that the scenes of `new` have in common.

#include "director/scene_text.h"

namespace mandelreel {

/// All that comes before the keyframes. `palette` is for a place that has no colours of its own.
std::string scene_head(const Location& place, std::string_view title, double duration, const DiveStyle& style,
                       std::string_view palette = "dusk");

Colouring look_colouring(const Look& look);
std::string look_line(const Look& look);

/// A keyframe's centre. Long coordinates get a line each.
std::string centre_lines(const Point& centre);

/// The middle of the whole set.
Point opening_centre(const Formula& formula);

}  // namespace mandelreel
