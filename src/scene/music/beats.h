#pragma once

#include "scene/music/spectrum.h"

namespace mandelreel {

/// The ticks on which beats fall, from 60 to 200 a minute. There are none where nothing repeats.
///
/// It follows the tempo through the onsets' autocorrelation, and then places the beats by dynamic programming
/// (D. Ellis, "Beat tracking by dynamic programming", 2007).
std::vector<std::size_t> find_beats(const Spectrum& spectrum);

}  // namespace mandelreel
