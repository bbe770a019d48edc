#pragma once

#include <map>
#include <optional>

#include "io/image/raster.h"
#include "io/video/video_spec.h"

namespace mandelreel {

enum class Container { mp4, mov, webm, mkv, gif, webp };

/// From the extension. Nothing if it is not a video's.
std::optional<Container> container_of(const Path& path);
std::string muxer_of(Container container);

/// GIF and WebP are made at the end, from lossless frames, because they cannot be joined by copying.
inline bool is_animation(Container container) { return container == Container::gif || container == Container::webp; }

inline bool is_pixel_format_option(std::string_view name) { return name == "pix_fmt" || name == "pixel_format"; }

/// What the user asked of the encoder.
struct EncoderChoice {
  std::string codec;  ///< Empty: the container's usual one.
  std::optional<double> crf;
  std::string preset;
  std::string encoder;  ///< In place of `codec`, any of FFmpeg's by its own name.
  std::map<std::string, std::string> options;

  [[nodiscard]] bool is_default() const { return codec.empty() && !crf && preset.empty() && !is_advanced(); }
  [[nodiscard]] bool is_advanced() const { return !encoder.empty() || !options.empty(); }
  [[nodiscard]] bool names_pixel_format() const {
    return std::ranges::any_of(options, [](const auto& option) { return is_pixel_format_option(option.first); });
  }
};

/// What an encoder takes, as measured at 1080p.
struct EncoderCost {
  double bytes = 0;             ///< For each pixel of a frame,
  double bytes_per_thread = 0;  ///< and this much more for each of its threads.
  int useful_threads = 1;       ///< Beyond these, another encoder gains more than another thread.
  /// The frames in a segment while several encoders take turns. Shorter ones would make the file
  /// larger, and longer ones keep more frames waiting.
  int shared_segment = 40;
  double fixed_bytes = 0;  ///< At any size.

  [[nodiscard]] double bytes_per_pixel(int threads) const { return bytes + bytes_per_thread * threads; }
};

constexpr EncoderCost h264_cost{88, 11, 10, 40, 8e6};
constexpr EncoderCost png_cost{6, 0, 1, 1};

/// How a render's encoding is spread over threads.
struct EncoderThreads {
  int encoders = 1;        ///< That run at once, each on a segment of its own.
  int threads = 1;         ///< For each.
  int segment_frames = 0;  ///< A segment's length if the encoders take turns, or 0 if each starts as the last ends.
  int queued_frames = 3;   ///< The most frames that may wait for an encoder.
};

/// How frames become a stream.
struct Encoding {
  Container container{};
  std::string encoder;
  std::string pixel_format;  ///< FFmpeg's name for what the encoder takes, which as a rule is `format`.
  std::map<std::string, std::string> options;
  PixelFormat format{};
  bool even_size = false;
  EncoderCost cost;
  Hdr hdr{};
  Projection projection{};
  /// For PQ, in nits: bounds on the brightest pixel, and on any frame's mean.
  int most_light = 0;
  int most_mean_light = 0;
  TransferTag transfer{};
  /// Whether an option of the user's sets the rate in place of the crf in `options`, which fingerprints include.
  bool crf_is_replaced = false;
  /// To try in turn if the encoder refuses `pixel_format`, as it may for some of its profiles.
  std::vector<std::string> other_pixel_formats{};
};

/// FFmpeg's name for a layout.
std::string name_of(PixelFormat format);

/// The format that has this one's chroma, and light above white.
inline PixelFormat hdr_format(Hdr hdr, PixelFormat like) {
  const bool halved = layout_of(like).chroma_y > 0;
  return hdr == Hdr::pq ? (halved ? PixelFormat::pq420 : PixelFormat::pq422)
                        : (halved ? PixelFormat::hlg420 : PixelFormat::hlg422);
}

/// For an animation, that of its lossless frames. Throws `InputError` if FFmpeg lacks the encoder
/// or the choice does not suit the container, and notifies of what it ignores.
Encoding choose_encoding(Container container, const EncoderChoice& choice, const VideoSpec& video,
                         const Notify& notify);

/// The audio encoder for a container. Throws `InputError` if FFmpeg has none that suits.
std::string audio_encoder_for(Container container);

}  // namespace mandelreel
