#pragma once
// What the timeline shows and plays beside the pictures.

#include <nlohmann/json.hpp>

#include "io/sound/sound_reader.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// For so many columns between two times, the zoom's doublings a second and the song's loudness. Then all of the beats
/// and captions.
nlohmann::json tracks_json(const Scene& scene, double shot_start, double from, double to, int columns, Cancel cancel);

/// Reads the soundtrack as the video will have it. It is quick to go on from where it stopped.
class SoundStream {
 public:
  static constexpr int sample_rate = 48'000;

  /// The bytes of floats, left and right in turn. Empty without a soundtrack.
  std::string read(const Scene& scene, double from, double seconds);

 private:
  std::optional<SoundReader> reader_;
  Path file_;
  std::int64_t position_ = 0;
};

}  // namespace mandelreel
