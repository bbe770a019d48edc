#pragma once

#include "media/encoding.h"

namespace mandelreel {

/// Encodes pictures into a silent file that stands by itself and can be joined to others like it.
class VideoWriter {
 public:
  VideoWriter(const PendingFile& file, const Encoding& encoding, Size size, FrameRate fps, int threads);
  VideoWriter(const VideoWriter&) = delete;
  VideoWriter& operator=(const VideoWriter&) = delete;
  ~VideoWriter();

  void write(const Picture& picture);
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mandelreel
