#pragma once

#include <optional>

#include "scene/music/spectrum.h"

namespace mandelreel {

/// The range of tempos, in beats a minute.
constexpr double least_tempo = 60;
constexpr double most_tempo = 200;

/// The times of a song's beats, in ticks (see `ticks_per_second`). There are none where nothing repeats.
///
/// The tempo is tracked by the onsets' autocorrelation, and the beats are then placed by dynamic programming (D. Ellis,
/// "Beat tracking by dynamic programming", 2007). A given `tempo`, in beats a minute, replaces the tracking.
std::vector<std::size_t> find_beats(const Spectrum& spectrum, std::optional<double> tempo);

}  // namespace mandelreel
