#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace mandelreel {

/// An image in linear light with sRGB's primaries, at every level of detail.
class Texture {
 public:
  /// Red, green, blue and opacity, from 0 to 1. The colour is not multiplied by the opacity.
  using Texel = std::array<float, 4>;
  /// The same, from 0 to 65535.
  using PackedTexel = std::array<std::uint16_t, 4>;

  static PackedTexel packed(const Texel& texel);

  /// Row by row from the top.
  Texture(std::vector<PackedTexel> texels, int width, int height);

  [[nodiscard]] int width() const { return levels_.front().width; }
  [[nodiscard]] int height() const { return levels_.front().height; }
  [[nodiscard]] Texel texel(int x, int y) const { return levels_.front().texel(x, y); }

  /// The image repeated in both directions: its value at a point in widths and heights from the top left, averaged over
  /// a footprint in the same measures. Each channel is averaged by itself.
  [[nodiscard]] Texel at(double u, double v, double width, double height) const;

  /// A digest of its size and its texels.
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

  std::vector<Level> levels_;  ///< Each half as fine as the last, down to one texel.
  std::uint64_t digest_;
};

}  // namespace mandelreel
