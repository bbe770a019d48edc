#pragma once

#include <span>

#include "io/video/segment_list.h"

namespace mandelreel {

/// Quantises a GIF's frames to one palette, chosen from the whole clip so that colours do not flicker.
class GifPalette {
 public:
  /// The most colours in a palette. The last of a GIF's 256 entries is kept for pixels that are clear, or have not
  /// changed.
  static constexpr int most_colours = 255;

  /// Chooses up to `colours` colours, which must not exceed `most_colours`, from up to 120 frames spread over the clip
  /// in `segment_list`, decoded at `size`. Throws `WorkError` if no palette can be made.
  GifPalette(const SegmentList& segment_list, Size size, int colours, Cancel cancel);

  /// The palette's colours, as 0xAARRGGBB.
  [[nodiscard]] std::span<const std::uint32_t> colours() const { return colours_; }

  /// Whether the clip has alpha. Pixels that are less than half opaque then take the last entry.
  [[nodiscard]] bool has_clear_pixels() const { return has_clear_pixels_; }

  /// Writes the palette index of each pixel to `entries`, whose rows are `stride` bytes apart. The dither depends on
  /// position alone, so its pattern does not move between frames.
  void map(const Picture& picture, std::uint8_t* entries, int stride) const;

 private:
  /// The two entries whose mixture comes nearest to a colour.
  struct Mixture {
    std::uint8_t first;
    std::uint8_t second;
  };

  [[nodiscard]] Mixture mixture_for(Srgb colour) const;

  bool has_clear_pixels_ = false;
  std::vector<std::uint32_t> colours_;
  std::vector<Srgb> levels_;       ///< Each palette colour's red, green and blue, from 0 to 255 and not 0 to 1.
  std::vector<Mixture> mixtures_;  ///< The mixture for each cell of a 64 × 64 × 64 RGB cube.
};

}  // namespace mandelreel
