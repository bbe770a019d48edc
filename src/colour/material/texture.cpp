#include "colour/material/texture.h"

#include <algorithm>
#include <cmath>

namespace mandelreel {

namespace {

Texture::Texel mixed_texel(const Texture::Texel& a, const Texture::Texel& b, double share) {
  const auto part = static_cast<float>(share);
  return {a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part, a[2] + (b[2] - a[2]) * part};
}

}  // namespace

Texture::Texture(std::vector<Texel> texels, int width, int height) {
  levels_.push_back({std::move(texels), width, height});
  while (levels_.back().texels.size() > 1) {
    Level half{{}, (levels_.back().width + 1) / 2, (levels_.back().height + 1) / 2};
    for (int y = 0; y < half.height; ++y) {
      for (int x = 0; x < half.width; ++x)
        half.texels.push_back(levels_.back().at((x + 0.5) / half.width, (y + 0.5) / half.height));
    }
    levels_.push_back(std::move(half));
  }
}

Texture::Texel Texture::Level::at(double u, double v) const {
  const double x = (u - std::floor(u)) * width + (width - 0.5);
  const double y = (v - std::floor(v)) * height + (height - 0.5);
  const auto texel = [&](int right, int down) {
    return texels[static_cast<std::size_t>((static_cast<int>(y) + down) % height) * width +
                  (static_cast<int>(x) + right) % width];
  };
  return mixed_texel(mixed_texel(texel(0, 0), texel(1, 0), x - std::floor(x)),
                     mixed_texel(texel(0, 1), texel(1, 1), x - std::floor(x)), y - std::floor(y));
}

Texture::Texel Texture::at(double u, double v, double width, double height) const {
  const double texels = std::max({1.0, width * levels_.front().width, height * levels_.front().height});
  const double level = std::min(std::log2(texels), static_cast<double>(levels_.size() - 1));
  const auto finer = static_cast<std::size_t>(level);
  const Texel sharp = levels_[finer].at(u, v);
  return level > std::floor(level) ? mixed_texel(sharp, levels_[finer + 1].at(u, v), level - std::floor(level)) : sharp;
}

}  // namespace mandelreel
