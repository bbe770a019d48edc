#pragma once

#include <algorithm>
#include <optional>

#include "base/errors.h"
#include "base/files.h"
#include "io/image/picture.h"

namespace mandelreel {

constexpr int max_video_side = 16'384;  ///< In pixels.

enum class Quality { draft, standard, high, master };
enum class Hdr { none, pq, hlg };
enum class Projection { flat, sphere };
/// The transfer curve that a video without HDR is tagged with. The pixels are the same under both.
enum class TransferTag { srgb, bt709 };

/// A frame rate as an exact ratio: `frames` frames every `seconds` seconds.
struct FrameRate {
  int frames = 30;
  int seconds = 1;

  [[nodiscard]] double value() const { return static_cast<double>(frames) / seconds; }
  friend bool operator==(const FrameRate&, const FrameRate&) = default;
};

struct Soundtrack {
  Path file;
  double start = 0;  ///< Seconds into the sound file at which the video starts.
  Place place;       ///< Where the user named the soundtrack, for error messages.
};

/// The lengths, in seconds, of a fade in from black or silence and of a fade out to it.
struct Fade {
  double in = 0;
  double out = 0;

  /// The fade's gain, from 0 to 1, at `time` seconds into a clip that is `length` seconds long.
  [[nodiscard]] double gain(double time, double length) const {
    return std::clamp(std::min(in > 0 ? time / in : 1, out > 0 ? (length - time) / out : 1), 0.0, 1.0);
  }
};

/// What an encoder must know of a video.
struct VideoSpec {
  Size size;
  std::optional<Place> size_place;  ///< Where the user set the size, if they did.
  FrameRate fps;
  Quality quality{};
  int bits = 8;  ///< Bits per channel that the scene asks for: 8 or 16.
  Hdr hdr{};
  Projection projection{};
  TransferTag transfer{};
  bool alpha = false;  ///< Whether the output has an alpha channel.
};

}  // namespace mandelreel
