#pragma once

#include <memory>
#include <optional>

#include "scene/music/structure.h"

namespace mandelreel {

/// A curve from 0 to 1 that is measured from a song: a level, or a decaying pulse at each beat or bar.
enum class Signal { loudness, bass, mid, treble, beat, bar };
constexpr std::string_view signal_names = "loudness bass mid treble beat bar";
constexpr std::size_t signal_count = 6;

/// All that a picture can follow in a sound file. Times are seconds into the file.
class Song {
 public:
  /// Analyses a sound file. Throws `ValueError` if it cannot be read. The last song is cached while its file stays the
  /// same, since a scene may be read again at every edit. A `tempo`, in beats a minute, overrules the detected one.
  static std::shared_ptr<const Song> of(const Path& file, Cancel cancel = {}, std::optional<double> tempo = {});

  Song(const Spectrum& spectrum, std::uint64_t digest, std::optional<double> tempo = {});

  [[nodiscard]] double seconds() const { return seconds_; }
  /// A digest of the file's bytes.
  [[nodiscard]] std::uint64_t digest() const { return digest_; }
  [[nodiscard]] const std::vector<double>& beats() const { return beats_; }
  /// The median tempo in beats a minute, or 0 if there are too few beats.
  [[nodiscard]] double tempo() const;
  [[nodiscard]] const std::vector<double>& bars() const { return bars_; }
  [[nodiscard]] const std::vector<SongSection>& sections() const { return sections_; }
  /// The time after which the song only fades out.
  [[nodiscard]] double end_of_music() const { return end_of_music_; }

  /// A signal's greatest value between two times, from 0 to 1. A signal rises at once and decays exponentially.
  [[nodiscard]] double peak(Signal signal, double from, double to) const;
  /// A signal's integral over seconds, from the song's start to `until`.
  [[nodiscard]] double sum(Signal signal, double until) const;

 private:
  /// `sums_` holds each signal's running total at intervals of this many ticks.
  static constexpr std::size_t ticks_per_sum = 16;

  double seconds_;
  std::uint64_t digest_;
  std::array<Envelope, signal_count> signals_;
  std::array<std::vector<double>, signal_count> sums_;
  std::vector<double> beats_;
  std::vector<double> bars_;
  std::vector<SongSection> sections_;
  double end_of_music_;
};

}  // namespace mandelreel
