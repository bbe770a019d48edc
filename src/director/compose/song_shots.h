#pragma once

#include "director/compose/dive.h"

namespace mandelreel {

/// The start time of each of `count` shots in a film of `duration`, all in seconds. Shots start where the song's
/// sections, such as verses, do if they can, and otherwise on its bars. The first starts at 0.
std::vector<double> shot_starts(const Music& music, double duration, int count);

/// Generates a film that cuts between `count` different dives (zooms from the whole set) as its song goes on. `style`
/// must have the song and the duration. The shots also differ in formula and preset colouring, unless `formula` or
/// `style.look` is given. Throws `InputError` if there is less than 3 seconds for each shot.
CommentedFilm song_film(int count, std::uint64_t seed, const std::optional<Formula>& formula, const DiveStyle& style,
                        const Control& control);

}  // namespace mandelreel
