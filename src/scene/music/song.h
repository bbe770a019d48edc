#pragma once

#include <memory>
#include <optional>

#include "scene/music/structure.h"

namespace mandelreel {

enum class Signal { loudness, bass, mid, treble, beat, bar };
constexpr std::string_view signal_names = "loudness bass mid treble beat bar";
constexpr std::size_t signal_count = 6;

/// All that a picture can follow in a sound file. Times are seconds into the file.
class Song {
 public:
  /// Throws `ValueError` if the file cannot be read. The last one is kept for as long as its file stays the same,
  /// since a scene may be read again at every edit. A `tempo`, in beats a minute, overrules the one that would be
  /// found.
  static std::shared_ptr<const Song> of(const Path& file, Cancel cancel = {}, std::optional<double> tempo = {});

  Song(const Spectrum& spectrum, std::uint64_t digest, std::optional<double> tempo = {});

  [[nodiscard]] double seconds() const { return seconds_; }
  /// Of the file's bytes.
  [[nodiscard]] std::uint64_t digest() const { return digest_; }
  [[nodiscard]] const std::vector<double>& beats() const { return beats_; }
  /// The usual number of beats a minute, or 0.
  [[nodiscard]] double tempo() const;
  [[nodiscard]] const std::vector<double>& bars() const { return bars_; }
  [[nodiscard]] const std::vector<SongSection>& sections() const { return sections_; }
  /// After this it only fades out.
  [[nodiscard]] double end_of_music() const { return end_of_music_; }

  /// A signal's greatest value between two times, from 0 to 1. It rises at once and dies away.
  [[nodiscard]] double peak(Signal signal, double from, double to) const;
  /// Its integral up to a time.
  [[nodiscard]] double sum(Signal signal, double until) const;

 private:
  /// A sum is kept for each run of so many ticks.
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
