#pragma once

#include <optional>

#include "io/ffmpeg/av.h"

namespace mandelreel {

/// Decodes a file's sound. Skips damaged data, as players do, and reports how many seconds were lost.
class SoundDecoder {
 public:
  /// Throws `WorkError` if the file has no sound that FFmpeg can decode.
  explicit SoundDecoder(const Path& path);

  struct Decoded {
    const AVFrame* frame = nullptr;  ///< The decoded audio frame, valid until the next call, or null at the end.
    double seconds_lost = 0;         ///< Seconds of sound lost to damage since the previous frame.
  };
  Decoded next();

 private:
  /// The next packet, or null at the end or where nothing more can be read.
  av::Packet next_packet();
  /// Corrects the timestamp of a raw stream's packet for the packets lost before it.
  void keep_time_by_position(AVPacket& packet);
  /// The seconds of sound lost just before a frame.
  double seconds_before(const AVFrame& frame);
  double seconds_lost_at_end();

  av::Input input_;
  const AVStream* stream_;
  av::Codec codec_;
  av::Frame frame_{av_frame_alloc()};
  bool read_failed_ = false;
  bool damaged_ = false;
  bool flushed_ = false;
  std::optional<double> expected_;  ///< When the next frame should start, in seconds by the file's timestamps.

  // The state of `keep_time_by_position`, for a raw stream, which has no timestamps of its own.
  int usual_size_ = 0;  ///< The bytes in an undamaged packet.
  int packets_of_usual_size_ = 0;
  std::int64_t packets_lost_ = 0;  ///< How many damaged packets FFmpeg merged into the last one.
  std::int64_t time_shift_ = 0;    ///< The correction to timestamps, in units of the stream's time base.
};

}  // namespace mandelreel
