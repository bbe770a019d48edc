#pragma once
// Helpers for the functions that generate shots: `straight_shot`, `landmark_shot` and `loop_shot`.

#include "director/compose/dive.h"

namespace mandelreel {

/// The camera's tilt over terrain, in degrees from straight down, while it travels.
constexpr int cruising_tilt = 60;
/// The camera's tilt over terrain, in degrees from straight down, where it stops.
constexpr int looking_tilt = 38;
/// The camera's tilt over terrain, in degrees from straight down, on a long way. The horizon is then in view.
constexpr int skimming_tilt = 78;

/// The start of a generated shot: one keyframe, which shows the whole set, and no duration yet. `place` gives the
/// formula, the direction of the imaginary axis and any saved colours. `style` gives the size, preset colouring,
/// terrain and song.
CommentedShot opening_shot(const Location& place, const DiveStyle& style);

/// Appends a keyframe that inherits all else from the last one, and returns it. `time` is in seconds.
Keyframe& append_keyframe(Shot& shot, double time, const Decimal& zoom);

/// Whether a growing offset cycles a colouring's colours. Otherwise it pushes them off the palette's end.
inline bool cycles_with_offset(const Colouring& colouring) {
  return colouring.repeat || colouring.method == Method::figure;
}

/// The built-in palettes that the director uses where colours repeat as the count rises.
constexpr std::string_view repeating_palette_names = "dusk ember ice aurora ocean orchid copper gold candy forest";
/// The one of `repeating_palette_names` that a seed chooses.
std::shared_ptr<const Palette> repeating_palette(std::uint64_t seed);

/// The built-in palette of this name. The name is not checked: an unknown one is undefined behaviour.
std::shared_ptr<const Palette> palette_named(std::string_view name);

}  // namespace mandelreel
