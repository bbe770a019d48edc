#include "render/output/alpha.h"

#include <cstring>

#include "render/output/quantise.h"
#include "render/post/post_chain.h"

namespace mandelreel {
namespace {

template <class Level>
void store_alphas(const std::vector<float>& alphas, const Rect& strip, Raster& raster) {
  for (int y = 0; y < strip.height; ++y) {
    std::uint8_t* row = raster.at(0, 0, strip.y + y);
    for (std::size_t x = 0; x < static_cast<std::size_t>(strip.width); ++x) {
      float alpha = alphas[static_cast<std::size_t>(y) * strip.width + x];
      if constexpr (std::is_integral_v<Level>) alpha = std::round(alpha * std::numeric_limits<Level>::max());
      const auto level = static_cast<Level>(alpha);
      std::memcpy(row + (4 * x + 3) * sizeof level, &level, sizeof level);
    }
  }
}

}  // namespace

void quantise_with_alpha(const FrameSpec& spec, const LinearImage& colours, const LinearImage& matte, const Rect& strip,
                         Raster& raster) {
  // Half-floats round a little, and opaque and clear must be exact.
  constexpr float rounding = 1e-3F;
  std::vector<float> alphas(static_cast<std::size_t>(strip.width) * strip.height);
  const auto row_of = [&](const Block& block, int y) {
    return &alphas[static_cast<std::size_t>(block.rect.y + y - strip.y) * strip.width + block.rect.x];
  };
  matte(strip, [&](const Block& block) {
    for (int y = 0; y < block.rect.height; ++y) {
      std::transform(block.row(1, y), block.row(1, y) + block.rect.width, row_of(block, y),
                     [](float clear) { return std::clamp((1 - rounding - clear) / (1 - 2 * rounding), 0.0F, 1.0F); });
    }
  });
  const bool straight = raster.format() != PixelFormat::linear;
  const auto gain = static_cast<float>(spec.gain);
  const auto finish = [&](Block& block) {
    for (int y = 0; y < block.rect.height; ++y) {
      float* alpha = row_of(block, y);
      for (int x = 0; x < block.rect.width; ++x) {
        // Straight alpha cannot add light, so glow and highlights make a clear pixel as opaque as they need.
        const float brightest = std::max({block.row(0, y)[x], block.row(1, y)[x], block.row(2, y)[x]});
        if (straight) alpha[x] = std::max(alpha[x], std::min(brightest, 1.0F));
        const float factor = straight ? 1 / std::max(alpha[x], rounding) : gain;
        for (int channel = 0; channel < 3; ++channel) block.row(channel, y)[x] *= factor;
        alpha[x] *= gain;
      }
    }
  };
  quantise(changing_blocks(colours, finish), strip, spec.dithered, raster);
  if (!straight) return store_alphas<float>(alphas, strip, raster);
  raster.format() == PixelFormat::rgb16 ? store_alphas<std::uint16_t>(alphas, strip, raster)
                                        : store_alphas<std::uint8_t>(alphas, strip, raster);
}

}  // namespace mandelreel
