#pragma once

#include "colour/material/texture.h"
#include "render/image/linear_image.h"

namespace mandelreel {

/// A small picture to lay over another, in linear light.
class Sprite {
 public:
  static constexpr std::size_t bytes_per_pixel = 16;

  /// Makes a sprite from a texture, which is averaged down if `size` is smaller.
  Sprite(const Texture& image, Size size);
  /// Makes an opaque sprite by drawing an image.
  Sprite(const LinearImage& image, Size size);

  /// Composites the sprite over a block, enlarged to fill `rect` if necessary.
  void draw(const Rect& rect, double opacity, Block& block) const;

 private:
  using Texel = std::array<float, 4>;  ///< Red, green, blue and alpha, with premultiplied alpha.

  [[nodiscard]] std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * size_.width + x; }
  [[nodiscard]] Texel between_texels(double x, double y) const;

  Size size_;
  std::vector<Texel> texels_;
};

}  // namespace mandelreel
