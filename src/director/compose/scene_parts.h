#pragma once
// The parts that the scenes of `new` have in common.

#include "director/compose/scene_text.h"

namespace mandelreel {

/// The title, the version and the video.
std::string film_head(std::string_view title, double duration, const DiveStyle& style);

/// All that comes before the keyframes. `palette` is for a place that has no colours of its own.
std::string scene_head(const Location& place, std::string_view title, double duration, const DiveStyle& style,
                       std::string_view palette = "dusk");

/// The degrees by which a flight is tilted on its way, and where it stops to look.
constexpr int cruising_tilt = 60;
constexpr int looking_tilt = 38;
/// The keys of the colouring that make a flight, or none.
std::string terrain_lines(bool terrain);

Colouring look_colouring(const Look& look);
std::string look_line(const Look& look);

/// A keyframe's centre. Long coordinates get a line each.
std::string centre_lines(const Point& centre);

/// The middle of the whole set.
Point opening_centre(const Formula& formula);

}  // namespace mandelreel
