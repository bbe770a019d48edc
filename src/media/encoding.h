#pragma once

#include <map>
#include <optional>

#include "scene/scene.h"

namespace mandelreel {

enum class Container { mp4, mov, webm, mkv, gif, webp };

/// From the extension. Nothing if it is not a video's.
std::optional<Container> container_of(const Path& path);
std::string muxer_of(Container container);

/// GIF and WebP are made at the end, from lossless frames, because they cannot be joined by copying.
inline bool is_animation(Container container) { return container == Container::gif || container == Container::webp; }

/// What the user asked of the encoder.
struct EncoderChoice {
  std::string codec;  ///< Empty: the container's usual one.
  std::optional<double> crf;
  std::string preset;
};

/// What H.264 at its default preset takes.
constexpr double usual_encoder_bytes_per_pixel = 110;

/// How frames become a stream.
struct Encoding {
  Container container{};
  std::string encoder;
  std::string pixel_format;
  std::map<std::string, std::string> options;
  int picture_bits = 8;  ///< What the encoder wants to be given.
  bool even_size = false;
  double bytes_per_pixel = 0;  ///< The encoder's memory, as measured.
};

/// For an animation, that of its lossless frames. Throws `InputError` if FFmpeg lacks the encoder
/// or the choice does not suit the container, and notifies of what it ignores.
Encoding choose_encoding(Container container, const EncoderChoice& choice, const Video& video, const Notify& notify);

/// The audio encoder for a container. Throws `InputError` if FFmpeg has none that suits.
std::string audio_encoder_for(Container container);

}  // namespace mandelreel
