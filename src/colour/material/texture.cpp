#include "colour/material/texture.h"

#include <algorithm>
#include <cmath>

#include "base/digest.h"

namespace mandelreel {

namespace {

constexpr float packed_one = 65535;

Texture::Texel mixed_texel(const Texture::Texel& a, const Texture::Texel& b, double share) {
  const auto part = static_cast<float>(share);
  return {a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part, a[2] + (b[2] - a[2]) * part,
          a[3] + (b[3] - a[3]) * part};
}

}  // namespace

Texture::PackedTexel Texture::packed(const Texel& texel) {
  PackedTexel levels{};
  for (std::size_t i = 0; i < texel.size(); ++i)
    levels[i] = static_cast<std::uint16_t>(std::lrint(std::clamp(texel[i], 0.0F, 1.0F) * packed_one));
  return levels;
}

Texture::Texture(std::vector<PackedTexel> texels, int width, int height)
    : digest_(
          Digest()
              .add(width, height)
              .add(std::string_view(reinterpret_cast<const char*>(texels.data()), texels.size() * sizeof(PackedTexel)))
              .value()) {
  levels_.push_back({std::move(texels), width, height});
  while (levels_.back().texels.size() > 1) {
    Level half{{}, (levels_.back().width + 1) / 2, (levels_.back().height + 1) / 2};
    half.texels.reserve(static_cast<std::size_t>(half.width) * half.height);
    for (int y = 0; y < half.height; ++y) {
      for (int x = 0; x < half.width; ++x)
        half.texels.push_back(packed(levels_.back().at((x + 0.5) / half.width, (y + 0.5) / half.height)));
    }
    levels_.push_back(std::move(half));
  }
}

std::size_t Texture::bytes() const {
  std::size_t total = 0;
  for (const Level& level : levels_) total += level.texels.size() * sizeof(PackedTexel);
  return total;
}

Texture::Texel Texture::Level::texel(int x, int y) const {
  const PackedTexel& levels = texels[static_cast<std::size_t>(y) * width + x];
  const auto share = [&](std::size_t i) { return static_cast<float>(levels[i]) / packed_one; };
  return {share(0), share(1), share(2), share(3)};
}

Texture::Texel Texture::Level::at(double u, double v) const {
  const double x = (u - std::floor(u)) * width + (width - 0.5);
  const double y = (v - std::floor(v)) * height + (height - 0.5);
  const auto corner = [&](int right, int down) {
    return texel((static_cast<int>(x) + right) % width, (static_cast<int>(y) + down) % height);
  };
  return mixed_texel(mixed_texel(corner(0, 0), corner(1, 0), x - std::floor(x)),
                     mixed_texel(corner(0, 1), corner(1, 1), x - std::floor(x)), y - std::floor(y));
}

Texture::Texel Texture::at(double u, double v, double width, double height) const {
  const double texels = std::max({1.0, width * levels_.front().width, height * levels_.front().height});
  const double level = std::min(std::log2(texels), static_cast<double>(levels_.size() - 1));
  const auto finer = static_cast<std::size_t>(level);
  const Texel sharp = levels_[finer].at(u, v);
  return level > std::floor(level) ? mixed_texel(sharp, levels_[finer + 1].at(u, v), level - std::floor(level)) : sharp;
}

}  // namespace mandelreel
