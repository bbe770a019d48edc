#pragma once
// Owners and thin wrappers for FFmpeg's handles. No header outside `io` includes this.

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <map>
#include <memory>
#include <vector>

#include "base/files.h"

namespace mandelreel::av {

template <auto Free>
struct Freeing {
  template <class T>
  void operator()(T* handle) const {
    Free(&handle);
  }
};

using Codec = std::unique_ptr<AVCodecContext, Freeing<avcodec_free_context>>;
using Frame = std::unique_ptr<AVFrame, Freeing<av_frame_free>>;
using Packet = std::unique_ptr<AVPacket, Freeing<av_packet_free>>;
using Options = std::map<std::string, std::string>;

/// Returns `status`, or throws `WorkError` saying "cannot <action>" and FFmpeg's reason.
int check(int status, const std::string& action);

/// Turns off FFmpeg's own messages, since we report its errors ourselves.
void silence();

Frame picture_frame(int width, int height, AVPixelFormat format);

inline std::string_view bytes_of(const AVPacket& packet) {
  return {reinterpret_cast<const char*>(packet.data), static_cast<std::size_t>(packet.size)};
}

inline std::string_view header_of(const AVCodecParameters& codec) {
  return {reinterpret_cast<const char*>(codec.extradata), static_cast<std::size_t>(codec.extradata_size)};
}

/// Returns the names of the options that it does not know.
std::vector<std::string> open_codec(AVCodecContext& codec, const Options& options);

/// A stream's side data, such as its spherical mapping. Empty if it has none of that type.
std::string_view side_data(const AVStream& stream, AVPacketSideDataType type);
void set_side_data(AVStream& stream, AVPacketSideDataType type, std::string_view bytes);

/// A local file being read. Its name is never taken for a URL.
class Input {
 public:
  /// Finding out all about the streams means decoding their first frames, which copying them can do without.
  enum class Scan { header, streams };

  explicit Input(const Path& path, Scan scan = Scan::streams);
  /// A file that is in memory, and must outlive it. It can lead to no other file. Its frames are decoded beforehand
  /// only if its header names no video.
  Input(std::string_view bytes, const std::string& extension);

  /// Null if it has none of that type.
  [[nodiscard]] AVStream* stream(AVMediaType type) const;
  /// The video stream with the most pixels, as of the several sizes in an icon. Null if it has none.
  [[nodiscard]] const AVStream* largest_picture() const;
  [[nodiscard]] std::string tag(const char* name) const;

  [[nodiscard]] std::string_view format_name() const { return format_->iformat->name; }
  /// The stream's next packet, or null at the end.
  Packet next(const AVStream& stream);
  /// Goes on from the next place that starts with these four bytes, for a format that cannot find its way after damage.
  void skip_to(std::uint32_t signature);

 private:
  struct Memory;

  Path path_;
  std::shared_ptr<Memory> memory_;
  std::unique_ptr<AVFormatContext, Freeing<avformat_close_input>> format_;
};

/// `action` is for errors, as in `check`.
Codec open_decoder(const AVStream& stream, const std::string& action, const Options& options = {});

/// Decodes a stream's next frame. False at its end.
bool receive_frame(Input& input, const AVStream& stream, AVCodecContext& codec, AVFrame& frame,
                   const std::string& action);

/// Decodes one stream of a file, which must be whole.
class Decoder {
 public:
  Decoder(const Path& path, AVMediaType type);

  /// The next frame, which lasts until the next call, or null at the end.
  const AVFrame* next();

 private:
  std::string action_;
  Input input_;
  const AVStream* stream_;
  Codec codec_;
  Frame frame_{av_frame_alloc()};
};

/// A local file being written. Add its streams, then `start`, `write` and `finish`.
class Output {
 public:
  /// `shown` is the name to use in errors.
  Output(const Path& path, const std::string& muxer, const Path& shown);

  /// A codec to fill in and pass to `add`, set up as this container needs.
  [[nodiscard]] Codec new_encoder(const std::string& name) const;
  AVStream& add(const AVCodecContext& opened);
  /// Copies the stream's HDR and spherical side data too.
  AVStream& add(const AVStream& copied);
  void tag(const char* name, const std::string& value);
  void add_chapter(const std::string& title, double from, double to);

  void start(const Options& options = {});
  /// The packet's times are in units of `time_base`.
  void write(AVPacket& packet, AVRational time_base, const AVStream& stream);
  /// Encodes a frame into the first stream, or flushes if it is null. Packets that the encoder
  /// gives no duration get one tick.
  void encode(AVCodecContext& codec, const AVFrame* frame);
  void finish();

 private:
  struct Closer {
    void operator()(AVFormatContext* format) const;
  };

  std::string action_;
  std::unique_ptr<AVFormatContext, Closer> format_;
};

}  // namespace mandelreel::av
