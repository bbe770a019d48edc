#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/files.h"

struct AVFrame;

namespace mandelreel {

struct Stereo {
  float left = 0;
  float right = 0;
};

/// A span of sound that could not be decoded. Both members are in seconds.
struct SoundGap {
  double start = 0;
  double length = 0;
};

/// Reads any sound file as stereo at `sample_rate` hertz, with silence in place of what is damaged. Throws `WorkError`.
class SoundReader {
 public:
  SoundReader(const Path& path, int sample_rate);
  SoundReader(const SoundReader&) = delete;
  SoundReader& operator=(const SoundReader&) = delete;
  ~SoundReader();

  /// The next audio sample, or nothing once the file has ended.
  std::optional<Stereo> next() {
    while (read_ == ready_.size() && !ended_) refill();
    return read_ < ready_.size() ? std::optional(ready_[read_++]) : std::nullopt;
  }

  void skip(double seconds);

  /// The damaged spans that have been filled with silence so far.
  [[nodiscard]] const std::vector<SoundGap>& gaps() const { return gaps_; }

 private:
  struct Handles;

  void refill();
  void convert(const AVFrame* decoded);

  std::unique_ptr<Handles> handles_;
  int sample_rate_;
  std::vector<Stereo> ready_;
  std::size_t read_ = 0;
  std::int64_t given_ = 0;         ///< The number of audio samples before those in `ready_`.
  std::int64_t silence_left_ = 0;  ///< Audio samples of silence still to give for the current gap.
  const AVFrame* held_ = nullptr;  ///< The decoded frame that follows the current gap.
  std::vector<SoundGap> gaps_;
  bool mono_ = false;
  bool ended_ = false;
};

/// Throws `ValueError` unless the file has sound at `seconds` from its start.
void check_sound_at(const Path& path, double seconds);

}  // namespace mandelreel
