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

/// A `unique_ptr` deleter for FFmpeg's functions that free a handle through its address.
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

/// Allocates a video frame of this size in pixels. The pixels are not initialised.
Frame picture_frame(int width, int height, AVPixelFormat format);

inline std::string_view bytes_of(const AVPacket& packet) {
  return {reinterpret_cast<const char*>(packet.data), static_cast<std::size_t>(packet.size)};
}

/// The codec's global header, which FFmpeg calls extradata.
inline std::string_view header_of(const AVCodecParameters& codec) {
  return {reinterpret_cast<const char*>(codec.extradata), static_cast<std::size_t>(codec.extradata_size)};
}

/// Opens a codec with these options, and returns the names of any that the codec does not know.
std::vector<std::string> open_codec(AVCodecContext& codec, const Options& options);

/// A stream's side data, such as its spherical mapping. Empty if it has none of that type.
std::string_view side_data(const AVStream& stream, AVPacketSideDataType type);
void set_side_data(AVStream& stream, AVPacketSideDataType type, std::string_view bytes);

/// A local file being read. Its name is never taken for a URL.
class Input {
 public:
  /// How much to read on opening. `streams` decodes the first frames to learn every stream parameter. `header` does
  /// not, which is enough for copying packets.
  enum class Scan { header, streams };

  explicit Input(const Path& path, Scan scan = Scan::streams);
  /// Reads a file from `bytes`, which must outlive this object. References to other files are not followed. Frames are
  /// decoded on opening only if the header names no video codec.
  Input(std::string_view bytes, const std::string& extension);

  /// The file's best stream of this type, or null if there is none.
  [[nodiscard]] AVStream* stream(AVMediaType type) const;
  /// The video stream with the most pixels (an icon holds several sizes), or null if there is none.
  [[nodiscard]] const AVStream* largest_picture() const;
  /// The value of one of the file's metadata tags, or empty if there is no such tag.
  [[nodiscard]] std::string tag(const char* name) const;

  [[nodiscard]] std::string_view format_name() const { return format_->iformat->name; }
  /// The stream's next packet, or null at the end.
  Packet next(const AVStream& stream);
  /// Skips to the next occurrence of these four bytes, for a format whose demuxer cannot resynchronise after damage.
  void skip_to(std::uint32_t signature);

 private:
  struct Memory;

  Path path_;
  std::shared_ptr<Memory> memory_;
  std::unique_ptr<AVFormatContext, Freeing<avformat_close_input>> format_;
};

/// Opens a decoder for a stream. `action` is the phrase for error messages, as in `check`.
Codec open_decoder(const AVStream& stream, const std::string& action, const Options& options = {});

/// Decodes a stream's next frame. Returns false at the end of the stream.
bool receive_frame(Input& input, const AVStream& stream, AVCodecContext& codec, AVFrame& frame,
                   const std::string& action);

/// Decodes one stream of a file, which must be undamaged.
class Decoder {
 public:
  Decoder(const Path& path, AVMediaType type);

  /// The next frame, which is valid until the next call, or null at the end.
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

  /// A new encoder context, set up as this container needs, for the caller to fill in, open and pass to `add`.
  [[nodiscard]] Codec new_encoder(const std::string& name) const;
  AVStream& add(const AVCodecContext& opened);
  /// Adds a stream with the parameters of another, including its HDR and spherical side data.
  AVStream& add(const AVStream& copied);
  void tag(const char* name, const std::string& value);
  /// `from` and `to` are in seconds.
  void add_chapter(const std::string& title, double from, double to);

  void start(const Options& options = {});
  /// The packet's times are in units of `time_base`.
  void write(AVPacket& packet, AVRational time_base, const AVStream& stream);
  /// Encodes a frame into the first stream, or flushes if it is null. Packets that the encoder gives no duration get
  /// one unit of the codec's time base.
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
