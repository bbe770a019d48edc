#pragma once
// The fragments of YAML that the scenes written by `mandelreel new` have in common.

#include "director/compose/dive.h"

namespace mandelreel {

/// The title comment, the `version` and the `video` section. `duration` is in seconds.
std::string film_head(std::string_view title, double duration, const DiveStyle& style);

/// All of a scene or shot that comes before its keyframes. `palette` is used if `place` has no colours of its own.
std::string scene_head(const Location& place, std::string_view title, double duration, const DiveStyle& style,
                       std::string_view palette = "dusk");

/// The camera's tilt over terrain, in degrees from straight down, while it travels.
constexpr int cruising_tilt = 60;
/// The camera's tilt over terrain, in degrees from straight down, where it stops.
constexpr int looking_tilt = 38;
/// The colouring keys that turn terrain on, or an empty string if `terrain` is false.
std::string terrain_lines(bool terrain);

std::string look_line(const Look& look);

/// The YAML of a keyframe's `centre`. Long coordinates get a line each.
std::string centre_lines(const Point& centre);

/// The middle of the whole set.
Point opening_centre(const Formula& formula);

}  // namespace mandelreel
