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

/// Sound that could not be decoded, in seconds.
struct SoundGap {
  double start = 0;
  double length = 0;
};

/// Any sound file as stereo at one rate, with silence in place of what is damaged. Throws `WorkError`.
class SoundReader {
 public:
  SoundReader(const Path& path, int sample_rate);
  SoundReader(const SoundReader&) = delete;
  SoundReader& operator=(const SoundReader&) = delete;
  ~SoundReader();

  /// Nothing once the file has ended.
  std::optional<Stereo> next() {
    while (read_ == ready_.size() && !ended_) refill();
    return read_ < ready_.size() ? std::optional(ready_[read_++]) : std::nullopt;
  }

  void skip(double seconds);

  /// Those that have been filled so far.
  [[nodiscard]] const std::vector<SoundGap>& gaps() const { return gaps_; }

 private:
  struct Handles;

  void refill();
  void convert(const AVFrame* decoded);

  std::unique_ptr<Handles> handles_;
  int sample_rate_;
  std::vector<Stereo> ready_;
  std::size_t read_ = 0;
  std::int64_t given_ = 0;  ///< The samples before those that are ready.
  std::int64_t silence_left_ = 0;
  const AVFrame* held_ = nullptr;  ///< It follows that silence.
  std::vector<SoundGap> gaps_;
  bool mono_ = false;
  bool ended_ = false;
};

/// Throws `ValueError` unless the file has sound so many seconds in.
void check_sound_at(const Path& path, double seconds);

}  // namespace mandelreel
