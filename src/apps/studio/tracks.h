#pragma once
// What the timeline shows and plays beside the pictures.

#include <nlohmann/json.hpp>

#include "io/sound/sound_reader.h"
#include "scene/model/film.h"

namespace mandelreel {

/// The timeline's tracks. For each of `columns` intervals between the times `from` and `to`: the zoom's speed in
/// doublings a second, and the song's loudness. Also the times of the song's beats, bars and sections, and of the
/// captions. Times are in seconds from the shot's start, which is `shot_start` seconds into the film.
nlohmann::json tracks_json(const Shot& shot, double shot_start, double from, double to, int columns, Cancel cancel);

/// Reads the soundtrack as the video will have it. Reading on from the end of the last read is quick.
class SoundStream {
 public:
  static constexpr int sample_rate = 48'000;

  /// `seconds` of sound from `from` seconds into the film, as the bytes of interleaved stereo floats. Empty without a
  /// soundtrack.
  std::string read(const Film& film, double from, double seconds);

 private:
  std::optional<SoundReader> reader_;
  Path file_;
  std::int64_t position_ = 0;
};

}  // namespace mandelreel
