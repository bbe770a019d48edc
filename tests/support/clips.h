#pragma once

#include "base/files.h"
#include "io/image/picture.h"

namespace mandelreel::testing {

/// A video or animation as a player gets it.
struct Clip {
  std::string codec;
  std::string pixel_format;
  bool tagged_as_srgb = false;
  std::vector<Picture> frames;
  std::vector<double> times;  ///< When each frame starts.
  double length = 0;
};

Clip decode_clip(const Path& path);

/// The left channel at 48 kHz, from time 0. Empty if the file has no sound.
std::vector<float> decode_sound(const Path& path);

constexpr double tone_level = 20000.0 / 32768;

/// Writes a 44.1 kHz WAV of a 440 Hz tone, the same in every channel, that is silent before `onset` seconds.
/// Its peak is `tone_level`.
void write_tone(const Path& path, double onset, double seconds, int channels = 1);

}  // namespace mandelreel::testing
