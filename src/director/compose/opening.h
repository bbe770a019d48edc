#pragma once
// What the director's shots have in common.

#include "director/compose/dive.h"

namespace mandelreel {

/// The camera's tilt over terrain, in degrees from straight down, while it travels.
constexpr int cruising_tilt = 60;
/// The camera's tilt over terrain, in degrees from straight down, where it stops.
constexpr int looking_tilt = 38;

/// A shot of one keyframe, which shows the whole set. It has the formula, the flip and any colours of `place`, and the
/// style's size, look, terrain and song. It has no duration yet.
CommentedShot opening_shot(const Location& place, const DiveStyle& style);

/// Appends a keyframe that inherits all else from the last one, and returns it. `time` is in seconds.
Keyframe& append_keyframe(Shot& shot, double time, const Decimal& zoom);

/// A built-in palette, whose name must be right.
std::shared_ptr<const Palette> palette_named(std::string_view name);

}  // namespace mandelreel
