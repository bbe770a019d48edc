#pragma once

#include <optional>

#include "io/ffmpeg/av.h"

namespace mandelreel {

/// Decodes a file's sound. As players do, it passes over what is damaged, and it says how much time that took up.
class SoundDecoder {
 public:
  /// Throws `WorkError` if the file has no sound that FFmpeg can decode.
  explicit SoundDecoder(const Path& path);

  struct Decoded {
    const AVFrame* frame = nullptr;  ///< Null at the end. It lasts until the next call.
    double seconds_lost = 0;         ///< Since the frame before.
  };
  Decoded next();

 private:
  /// Null at the end, or where nothing more can be read.
  av::Packet next_packet();
  void keep_time_by_position(AVPacket& packet);
  double seconds_before(const AVFrame& frame);
  double seconds_lost_at_end();

  av::Input input_;
  const AVStream* stream_;
  av::Codec codec_;
  av::Frame frame_{av_frame_alloc()};
  bool read_failed_ = false;
  bool damaged_ = false;
  bool flushed_ = false;
  std::optional<double> expected_;  ///< When the next frame should start, by the file's timestamps.

  // For a stream that has no timestamps of its own.
  int usual_size_ = 0;
  int packets_of_usual_size_ = 0;
  std::int64_t packets_lost_ = 0;  ///< In the last packet.
  std::int64_t time_shift_ = 0;
};

}  // namespace mandelreel
