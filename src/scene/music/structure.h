#pragma once

#include <span>

#include "scene/music/spectrum.h"

namespace mandelreel {

/// A part of a song with a sound of its own, such as a verse or a chorus.
struct SongSection {
  double time = 0;    ///< The section's start, in seconds.
  double energy = 0;  ///< The section's mean level, as a share of the loudest section's.
};

/// The times, in ticks (see `ticks_per_second`), of those `beats` that begin a bar. Bars are taken to have four beats,
/// or three if that fits clearly better.
std::vector<std::size_t> find_downbeats(const Spectrum& spectrum, std::span<const std::size_t> beats);

/// Divides a song into sections. The first begins at 0, and the others where the timbre changes most, on a bar's start
/// if one is near. `bars` holds those starts, in seconds.
std::vector<SongSection> find_sections(const Spectrum& spectrum, std::span<const double> bars);

/// The time in seconds after which the song is only fading out, or silent.
double find_end_of_music(const Spectrum& spectrum);

}  // namespace mandelreel
