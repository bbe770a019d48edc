#pragma once

#include "render/image/linear_image.h"

namespace mandelreel {

/// A whole picture in linear light, for an effect in which a pixel depends on distant ones.
class Canvas {
 public:
  static constexpr double bytes_per_pixel = 3 * sizeof(float);

  /// Draws a whole image into the canvas. The memory is reused for the next image of the same size.
  void fill(Size size, const LinearImage& image) {
    if (size != size_) values_ = Buffer<float>(3 * plane_stride(size) * size.height);
    size_ = size;
    image(all_of(size), [this](const Block& block) {
      for (int y = 0; y < block.rect.height; ++y) {
        for (int channel = 0; channel < 3; ++channel) {
          std::copy_n(block.row(channel, y), block.rect.width,
                      &values_[(3 * (block.rect.y + y) + channel) * plane_stride() + block.rect.x]);
        }
      }
    });
  }

  [[nodiscard]] Size size() const { return size_; }
  /// Each row of pixels is a row of red, one of green and one of blue, this many floats apart.
  [[nodiscard]] std::size_t plane_stride() const { return plane_stride(size_); }
  [[nodiscard]] const float* values() const { return values_.data(); }

 private:
  static std::size_t plane_stride(Size size) {
    return static_cast<std::size_t>((size.width + Block::widest_vector - 1) & -Block::widest_vector);
  }

  Size size_;
  Buffer<float> values_;
};

}  // namespace mandelreel
