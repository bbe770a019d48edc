#pragma once

#include "base/numeric/floatexp.h"
#include "fractal/formula/formula.h"
#include "scene/model/music.h"

namespace mandelreel {

/// The drives that tie a new dive to a song.
struct MusicFit {
  std::string file;  ///< As the scene names it.
  Music music;

  /// With drives that suit the song, made gentler until they are unlikely to flash.
  MusicFit(std::string named, std::shared_ptr<const Song> song, double start = 0);

  /// The zoom that a dive of this length reaches at a pleasant speed.
  static FloatExp depth_for(double seconds, const Formula& formula = {});

  /// Each song has its own, so that it gets a film of its own.
  [[nodiscard]] std::uint64_t seed() const { return music.song->digest() % 1'000'000; }

  /// The scene's `music` section.
  [[nodiscard]] std::string text() const;
};

}  // namespace mandelreel
