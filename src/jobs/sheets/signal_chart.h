#pragma once
// Charts of a song's signals (levels measured from its sound, which can animate settings) against the video's time. The
// scene must have a song.

#include "scene/model/film.h"

namespace mandelreel {

/// A signal's mean, from 0 to 1, in each of `parts` equal spans of the timeline.
std::vector<double> signal_means(const Film& film, Signal signal, int parts);

/// A text chart: the tempo, and a line of block characters for each signal.
std::string signal_lines(const Film& film);

/// A chart `width` pixels wide with a row for each signal, and a line at each of the `marked` times, in seconds.
Picture signal_chart(const Film& film, int width, std::span<const double> marked);

}  // namespace mandelreel
