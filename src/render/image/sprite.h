#pragma once

#include "colour/material/texture.h"
#include "render/image/linear_image.h"

namespace mandelreel {

/// A small picture to lay over another, in linear light.
class Sprite {
 public:
  static constexpr std::size_t bytes_per_pixel = 16;

  /// From an image, averaged down if `size` is smaller.
  Sprite(const Texture& image, Size size);
  /// An opaque one.
  Sprite(const LinearImage& image, Size size);

  /// Lays it over a block, where it is enlarged to fill `rect` if need be.
  void draw(const Rect& rect, double opacity, Block& block) const;

 private:
  using Texel = std::array<float, 4>;  ///< Red, green and blue, each times the opacity, and that.

  [[nodiscard]] std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * size_.width + x; }
  [[nodiscard]] Texel between_texels(double x, double y) const;

  Size size_;
  std::vector<Texel> texels_;
};

}  // namespace mandelreel
