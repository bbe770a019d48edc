#pragma once

#include "base/numeric/floatexp.h"
#include "director/timing/mood.h"
#include "fractal/formula/formula.h"

namespace mandelreel {

/// A song, and the drives that tie a generated zoom (a dive) to it. A drive makes a value such as speed or brightness
/// follow one of the song's signals, such as its loudness.
struct MusicFit {
  std::string file;  ///< The song's file, as the scene names it.
  Music music;
  Mood mood;

  /// Chooses drives that suit the song, and makes them gentler until they are unlikely to flash. `start` is the time in
  /// the song, in seconds, at which the video begins. If no mood is `given`, the song's own is taken.
  MusicFit(std::string named, std::shared_ptr<const Song> song, double start = 0, std::optional<Mood> given = {});

  /// The seconds for which a film of this length fades out, so that it ends with the music.
  [[nodiscard]] double closing_fade(double duration) const;

  /// The zoom that a dive of this length reaches at a mood's speed.
  static FloatExp depth_for(double seconds, const Formula& formula = {}, Mood mood = Mood::flowing);

  /// A seed made from the song's digest, so that each song gets a film of its own.
  [[nodiscard]] std::uint64_t seed() const { return music.song->digest() % 1'000'000; }
};

}  // namespace mandelreel
