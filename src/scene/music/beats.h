#pragma once

#include <optional>

#include "scene/music/spectrum.h"

namespace mandelreel {

constexpr double least_tempo = 60;
constexpr double most_tempo = 200;

/// The ticks on which beats fall, from 60 to 200 a minute. There are none where nothing repeats.
///
/// It follows the tempo through the onsets' autocorrelation, and then places the beats by dynamic programming
/// (D. Ellis, "Beat tracking by dynamic programming", 2007). A given `tempo` takes the place of the first step.
std::vector<std::size_t> find_beats(const Spectrum& spectrum, std::optional<double> tempo);

}  // namespace mandelreel
