#pragma once

#include <map>
#include <optional>

#include "io/image/raster.h"
#include "io/video/video_spec.h"

namespace mandelreel {

enum class Container { mp4, mov, webm, mkv, gif, webp };

/// The container that a path's extension names, or nothing if the extension is not a video's.
std::optional<Container> container_of(const Path& path);
/// FFmpeg's name for a container's muxer.
std::string muxer_of(Container container);

/// Whether the container is GIF or WebP. These cannot be joined by copying packets, so they are made at the end of a
/// render, from lossless frames.
inline bool is_animation(Container container) { return container == Container::gif || container == Container::webp; }

inline bool is_pixel_format_option(std::string_view name) { return name == "pix_fmt" || name == "pixel_format"; }

/// What the user asked of the encoder.
struct EncoderChoice {
  std::string codec;          ///< The value of `--codec`, or empty for the container's default.
  std::optional<double> crf;  ///< The constant rate factor: lower gives higher quality.
  std::string preset;         ///< The encoder's trade of speed for compression, such as "slow". Empty for the default.
  std::string encoder;        ///< FFmpeg's name for any of its encoders, to use in place of `codec`.
  std::map<std::string, std::string> options;  ///< The `--encoder-option` names and values, for FFmpeg.

  [[nodiscard]] bool is_default() const { return codec.empty() && !crf && preset.empty() && !is_advanced(); }
  /// Whether the user gave `--encoder` or `--encoder-option`. Such a choice gets a trial encode before the render.
  [[nodiscard]] bool is_advanced() const { return !encoder.empty() || !options.empty(); }
  [[nodiscard]] bool names_pixel_format() const {
    return std::ranges::any_of(options, [](const auto& option) { return is_pixel_format_option(option.first); });
  }
};

/// The memory and threads that an encoder uses, as measured at 1080p, from which a render sizes its encoders.
struct EncoderCost {
  double bytes = 0;             ///< Memory in bytes per pixel of the frame size, not counting threads.
  double bytes_per_thread = 0;  ///< Further memory for each thread, in bytes per pixel of the frame size.
  int useful_threads = 1;       ///< Beyond this many threads, another encoder gains more than another thread.
  /// The length, in frames, of a segment (a short video file that a render saves) when several encoders share a render.
  /// Shorter segments would make the file larger, and longer ones keep more frames waiting.
  int shared_segment_frames = 40;
  double fixed_bytes = 0;  ///< Bytes of memory that do not depend on the frame's size.

  [[nodiscard]] double bytes_per_pixel(int threads) const { return bytes + bytes_per_thread * threads; }
};

constexpr EncoderCost h264_cost{88, 11, 10, 40, 8e6};
constexpr EncoderCost png_cost{6, 0, 1, 1};

/// How a render's encoding is spread over threads. Consecutive segments are dealt to the encoders in rotation, and each
/// encoder works through its queued frames while later segments go to the others.
struct EncoderThreads {
  int encoders = 1;  ///< The number of encoders that run at once, each on a segment of its own.
  int threads = 1;   ///< The number of threads for each encoder.
  /// The planned length of a segment, in frames. If 0, segments are cut by their rendering cost instead, and two
  /// encoders overlap only while one finishes a segment and the other starts the next.
  int segment_frames = 0;
  int queued_frames = 3;  ///< The most frames that may wait for an encoder.
};

/// The settings with which frames are encoded into a video stream.
struct Encoding {
  Container container{};
  std::string encoder;  ///< FFmpeg's name for the encoder.
  /// FFmpeg's name for the pixel format that the encoder takes. If that is not `format`, frames are converted to it.
  std::string pixel_format;
  std::map<std::string, std::string> options;
  PixelFormat format{};    ///< The pixel format in which frames are rendered.
  bool even_size = false;  ///< Whether the width and height must be even, as subsampled chroma needs.
  EncoderCost cost;
  Hdr hdr{};
  Projection projection{};
  /// For PQ, an upper bound on the brightest pixel (MaxCLL), in nits.
  int most_light = 0;
  /// For PQ, an upper bound on any frame's mean light (MaxFALL), in nits.
  int most_mean_light = 0;
  TransferTag transfer{};
  /// Whether one of the user's options controls the bit rate, so that the "crf" entry in `options` is not used. The
  /// entry stays because a render's fingerprint, the digest that identifies its saved work, includes it.
  bool crf_is_replaced = false;
  /// Pixel formats to try in turn if the encoder refuses `pixel_format`, as it may for some of its profiles.
  std::vector<std::string> other_pixel_formats{};
  bool alpha = false;  ///< Whether the stream carries alpha.
};

/// FFmpeg's name for a pixel format.
std::string name_of(PixelFormat format);

/// The PQ or HLG pixel format that is 4:2:0 if `like` is, and otherwise 4:2:2.
inline PixelFormat hdr_format(Hdr hdr, PixelFormat like) {
  const bool halved = layout_of(like).chroma_y > 0;
  return hdr == Hdr::pq ? (halved ? PixelFormat::pq420 : PixelFormat::pq422)
                        : (halved ? PixelFormat::hlg420 : PixelFormat::hlg422);
}

/// Chooses the encoder and its settings; for a GIF or WebP, those of the lossless intermediate frames. Throws
/// `InputError` if FFmpeg lacks the encoder or the choice does not suit the container. Reports ignored settings through
/// `notify`.
Encoding choose_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video,
                         const Notify& notify);

/// The audio encoder for a container. Throws `InputError` if FFmpeg has none that suits.
std::string audio_encoder_for(Container container);

}  // namespace mandelreel
