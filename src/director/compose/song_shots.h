#pragma once

#include "director/compose/scene_text.h"

namespace mandelreel {

/// When each of so many shots starts, in a film of this length. They start where the song's sections do if they can,
/// and otherwise on its bars. The first starts at 0.
std::vector<double> shot_starts(const Music& music, double duration, int count);

/// A film that cuts between different dives as its song goes on. `style` has the song and the length. Unless `formula`
/// or the style's look is given, those differ too. Throws `InputError` if the shots would be too short.
std::string song_shots_scene(int count, std::uint64_t seed, const std::optional<Formula>& formula,
                             const DiveStyle& style, const Control& control);

}  // namespace mandelreel
