#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace mandelreel {

/// A mipmapped image in linear light, with sRGB's primaries.
class Texture {
 public:
  /// Red, green, blue and alpha, from 0 to 1. The alpha is straight, not premultiplied.
  using Texel = std::array<float, 4>;
  /// A `Texel` with each channel scaled to run from 0 to 65535.
  using PackedTexel = std::array<std::uint16_t, 4>;

  static PackedTexel packed(const Texel& texel);

  /// `texels` holds the image row by row, from the top.
  Texture(std::vector<PackedTexel> texels, int width, int height);

  [[nodiscard]] int width() const { return levels_.front().width; }
  [[nodiscard]] int height() const { return levels_.front().height; }
  [[nodiscard]] Texel texel(int x, int y) const { return levels_.front().texel(x, y); }

  /// A trilinear look-up, with the image repeated in both directions. (u, v) is measured from the top left, and `width`
  /// × `height` is the footprint to average over, all in the image's widths and heights. Each channel is filtered by
  /// itself, with no weighting by alpha.
  [[nodiscard]] Texel at(double u, double v, double width, double height) const;

  /// A hash of the image's size and texels.
  [[nodiscard]] std::uint64_t digest() const { return digest_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  struct Level {
    std::vector<PackedTexel> texels;
    int width;
    int height;

    [[nodiscard]] Texel texel(int x, int y) const;
    [[nodiscard]] Texel at(double u, double v) const;
  };

  std::vector<Level> levels_;  ///< The mipmap: each level has half the resolution of the last, down to one texel.
  std::uint64_t digest_;
};

}  // namespace mandelreel
