#pragma once

#include "io/video/segment_list.h"

namespace mandelreel {

/// Browsers play a GIF delay under two hundredths of a second as ten.
constexpr int most_gif_fps = 50;
/// They do the same with a WebP delay of 10 ms or less.
constexpr int most_webp_fps = 90;

struct AnimationChoice {
  Container container{};
  std::optional<double> crf;  ///< For WebP.
  std::optional<std::uint64_t> max_bytes;
  double pause = 0;     ///< Seconds more on the last frame.
  std::string carried;  ///< Text for the file to hold.
};

/// Makes a GIF or WebP, which loops for ever, from a segment list of this size. To meet `max_bytes` it
/// lowers the colours or quality, the rate and the size, and notifies of what it chose.
void write_animation(const SegmentList& segment_list, Size size, const AnimationChoice& choice, const PendingFile& file,
                     const Notify& notify, Cancel cancel);

/// The most memory that `write_animation` takes.
std::size_t animation_bytes(Size size, std::int64_t frames, const AnimationChoice& choice);

}  // namespace mandelreel
