#pragma once

#include "io/video/segment_list.h"

namespace mandelreel {

/// The highest frame rate of a GIF. Browsers play a delay of under 20 ms as 100 ms.
constexpr int most_gif_fps = 50;
/// The highest frame rate of a WebP. Browsers play a delay of 10 ms or less as 100 ms.
constexpr int most_webp_fps = 90;

/// What the user asked of a GIF or an animated WebP.
struct AnimationChoice {
  Container container{};
  std::optional<double> crf;  ///< A WebP's loss of quality, from 0 (lossless) to 51. A GIF ignores it.
  std::optional<std::uint64_t> max_bytes;
  double pause = 0;     ///< Extra seconds for which the last frame is shown.
  std::string carried;  ///< Text to embed in the file.
};

/// Makes a GIF or WebP, which loops for ever, from a render's segments (short video files) whose frames are `size`
/// pixels. To meet `max_bytes`, lowers the colours or quality, the frame rate and the size, and reports the choice
/// through `notify`.
void write_animation(const SegmentList& segment_list, Size size, const AnimationChoice& choice, const PendingFile& file,
                     const Notify& notify, Cancel cancel);

/// The most memory, in bytes, that `write_animation` takes.
std::size_t animation_bytes(Size size, std::int64_t frames, const AnimationChoice& choice);

}  // namespace mandelreel
