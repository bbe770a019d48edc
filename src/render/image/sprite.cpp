#include "render/image/sprite.h"

#include <cmath>

#include "io/image/shrink.h"

namespace mandelreel {

Sprite::Sprite(const Texture& image, Size size)
    : size_{std::min(size.width, image.width()), std::min(size.height, image.height())},
      texels_(static_cast<std::size_t>(size_.area())) {
  const auto read = [&](int y, std::span<Texel> row) {
    for (int x = 0; x < image.width(); ++x) {
      const auto [red, green, blue, opacity] = image.texel(x, y);
      row[x] = {red * opacity, green * opacity, blue * opacity, opacity};
    }
  };
  shrink_by_area({image.width(), image.height()}, size_, read,
                 [&](int y, std::span<const Texel> row) { std::ranges::copy(row, &texels_[index(0, y)]); });
}

Sprite::Sprite(const LinearImage& image, Size size) : size_(size), texels_(static_cast<std::size_t>(size.area())) {
  image(all_of(size), [this](const Block& block) {
    for (int y = 0; y < block.rect.height; ++y) {
      for (int x = 0; x < block.rect.width; ++x)
        texels_[index(block.rect.x + x, block.rect.y + y)] = {block.row(0, y)[x], block.row(1, y)[x],
                                                              block.row(2, y)[x], 1};
    }
  });
}

Sprite::Texel Sprite::between_texels(double x, double y) const {
  x = std::clamp(x, 0.0, size_.width - 1.0);
  y = std::clamp(y, 0.0, size_.height - 1.0);
  const auto left = static_cast<int>(x);
  const auto top = static_cast<int>(y);
  const int right = std::min(left + 1, size_.width - 1);
  const int bottom = std::min(top + 1, size_.height - 1);
  Texel mixed{};
  for (std::size_t i = 0; i < mixed.size(); ++i) {
    const auto along = [&](int row) {
      return std::lerp(texels_[index(left, row)][i], texels_[index(right, row)][i], static_cast<float>(x - left));
    };
    mixed[i] = std::lerp(along(top), along(bottom), static_cast<float>(y - top));
  }
  return mixed;
}

void Sprite::draw(const Rect& rect, double opacity, Block& block) const {
  const Rect part = intersection(rect, block.rect);
  const bool enlarged = Size{rect.width, rect.height} != size_;
  const auto share = static_cast<float>(opacity);
  for (int y = part.y; y < part.bottom(); ++y) {
    for (int x = part.x; x < part.right(); ++x) {
      const Texel texel = enlarged ? between_texels((x - rect.x + 0.5) * size_.width / rect.width - 0.5,
                                                    (y - rect.y + 0.5) * size_.height / rect.height - 0.5)
                                   : texels_[index(x - rect.x, y - rect.y)];
      for (int channel = 0; channel < 3; ++channel) {
        float& value = block.row(channel, y - block.rect.y)[x - block.rect.x];
        value = value * (1 - texel[3] * share) + texel[channel] * share;
      }
    }
  }
}

}  // namespace mandelreel
