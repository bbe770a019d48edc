#pragma once

#include "scene/model/music.h"

namespace mandelreel {

/// The character of a generated film, which sets its pace, how much it turns, and how a song drives it.
enum class Mood { calm, flowing, driving };
constexpr std::string_view mood_names = "calm flowing driving";

/// A mood's speeds over those of `flowing`.
inline double pace_of(Mood mood) { return std::array{0.6, 1.0, 1.3}[static_cast<std::size_t>(mood)]; }

/// The mean speed of a dive that stops at landmarks, in doublings of zoom a second.
inline double mean_speed_of(Mood mood) { return 1.5 * pace_of(mood); }

/// The mood that suits a song: calm if it is slow or has little beat, and driving if it is quick and mostly loud.
Mood mood_of(const Song& song);

/// Whether a section that is clearly louder than the one before, a *drop*, begins at a time in the film, in seconds.
bool is_drop(const Music& music, double time);

}  // namespace mandelreel
