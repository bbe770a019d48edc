#pragma once

#include <array>
#include <vector>

#include "base/cancel.h"
#include "base/files.h"

namespace mandelreel {

/// A song is measured this often.
constexpr int ticks_per_second = 200;
constexpr int longest_song_hours = 6;

/// A value for each tick.
using Envelope = std::vector<float>;

/// What a short-time Fourier transform leaves of a song. It takes 4 kB for each second.
struct Spectrum {
  static constexpr std::size_t timbre_bands = 8;
  static constexpr int ticks_per_timbre = ticks_per_second / 4;
  using Timbre = std::array<float, timbre_bands>;

  double seconds = 0;
  /// Amplitudes: of everything, below 200 Hz, from there to 3 kHz, and above.
  std::array<Envelope, 4> levels;
  /// How much the bands have just risen, as a share of the song's level around that time.
  Envelope onsets;
  std::vector<Timbre> timbres;

  /// Throws `WorkError` if the file cannot be decoded, and `ValueError` if it is too long.
  Spectrum(const Path& file, Cancel cancel);
};

/// The mean within `reach` ticks of each.
Envelope moving_mean(const Envelope& envelope, std::size_t reach);

/// The value that so great a share of the ticks lie below.
float quantile(Envelope values, double share);

}  // namespace mandelreel
