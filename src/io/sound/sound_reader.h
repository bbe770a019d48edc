#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/files.h"

namespace mandelreel {

struct Stereo {
  float left = 0;
  float right = 0;
};

/// Any sound file as stereo at one rate. Throws `WorkError`.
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

 private:
  struct Handles;

  void refill();

  std::unique_ptr<Handles> handles_;
  int sample_rate_;
  std::vector<Stereo> ready_;
  std::size_t read_ = 0;
  bool mono_ = false;
  bool ended_ = false;
};

/// Throws `ValueError` unless the file has sound so many seconds in.
void check_sound_at(const Path& path, double seconds);

}  // namespace mandelreel
