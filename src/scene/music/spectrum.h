#pragma once

#include <array>
#include <vector>

#include "base/cancel.h"
#include "base/files.h"

namespace mandelreel {

/// A tick is the interval at which a song is measured.
constexpr int ticks_per_second = 200;
constexpr int longest_song_hours = 6;

/// A value for each tick.
using Envelope = std::vector<float>;

/// A song's levels, onsets and timbres, from a short-time Fourier transform. They take 4 kB for each second.
struct Spectrum {
  static constexpr std::size_t timbre_bands = 8;
  static constexpr int ticks_per_timbre = ticks_per_second / 4;
  using Timbre = std::array<float, timbre_bands>;

  double seconds = 0;
  /// The amplitudes of four bands: all frequencies, those below 200 Hz, those from there to 3 kHz, and those above.
  std::array<Envelope, 4> levels;
  /// The onset strength: how much the bands have just risen, as a share of the song's level around that time.
  Envelope onsets;
  std::vector<Timbre> timbres;  ///< The loudness of each band, summed over every `ticks_per_timbre` ticks.

  /// Throws `WorkError` if the file cannot be decoded, and `ValueError` if it is too long.
  Spectrum(const Path& file, Cancel cancel);
};

/// For each tick, the envelope's mean within `reach` ticks of it.
Envelope moving_mean(const Envelope& envelope, std::size_t reach);

/// The value below which `share`, from 0 to 1, of the values lie. 0 if there are none.
float quantile(Envelope values, double share);

}  // namespace mandelreel
