#pragma once

#include "io/video/encoding.h"

struct AVFrame;

namespace mandelreel {

struct VideoFormat {
  Encoding encoding;
  Size size;
  FrameRate fps;
};

/// Encodes frames into a video file with no sound, such as one segment of a render. The file plays by itself, and can
/// be joined to others of the same format without encoding again.
class VideoWriter {
 public:
  VideoWriter(const PendingFile& file, const VideoFormat& format, int threads);
  VideoWriter(const VideoWriter&) = delete;
  VideoWriter& operator=(const VideoWriter&) = delete;
  ~VideoWriter();

  /// Encodes the next frame, whose pixels must be in the encoding's `format`. The encoder may keep a reference to them
  /// for a while, instead of a copy.
  void write(std::shared_ptr<const Raster> pixels);
  /// Encodes a decoded frame as the next frame, converting its pixel format if need be.
  void write(const AVFrame& decoded);
  void finish();

  /// The names of the encoding's options that the encoder does not have.
  [[nodiscard]] const std::vector<std::string>& unknown_options() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mandelreel
