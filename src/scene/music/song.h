#pragma once

#include <memory>

#include "scene/music/spectrum.h"

namespace mandelreel {

enum class Signal { loudness, bass, mid, treble, beat };
constexpr std::string_view signal_names = "loudness bass mid treble beat";
constexpr std::size_t signal_count = 5;

/// All that a picture can follow in a sound file. Times are seconds into the file.
class Song {
 public:
  /// Throws `ValueError` if the file cannot be read. The last one is kept for as long as its file stays the same,
  /// since a scene may be read again at every edit.
  static std::shared_ptr<const Song> of(const Path& file, Cancel cancel = {});

  Song(const Spectrum& spectrum, std::uint64_t digest);

  [[nodiscard]] double seconds() const { return seconds_; }
  /// Of the file's bytes.
  [[nodiscard]] std::uint64_t digest() const { return digest_; }
  [[nodiscard]] const std::vector<double>& beats() const { return beats_; }
  /// The usual number of beats a minute, or 0.
  [[nodiscard]] double tempo() const;
  /// Where one section of the song gives way to another.
  [[nodiscard]] const std::vector<double>& changes() const { return changes_; }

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
  std::vector<double> changes_;
};

}  // namespace mandelreel
