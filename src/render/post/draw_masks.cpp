#include "render/post/draw_masks.h"

#include "render/post/post_chain.h"

namespace mandelreel {

LinearImage with_masks(std::vector<GlyphMask> masks, LinearImage image) {
  if (masks.empty()) return image;
  return changing_blocks(std::move(image), [masks = std::move(masks)](Block& block) {
    for (const GlyphMask& mask : masks) {
      if (intersection(mask.rect, block.rect).width == 0) continue;
      const Linear ink = to_linear(mask.colour);
      const std::array roots{std::sqrt(ink.x), std::sqrt(ink.y), std::sqrt(ink.z)};
      mask.cover(block.rect, [&](int x, int y, double share) {
        for (int channel = 0; channel < 3; ++channel) {
          // Mix square roots, which are close to perceived brightness. In linear light white letters would look bolder.
          float& value = block.row(channel, y - block.rect.y)[x - block.rect.x];
          const double root = std::lerp(std::sqrt(std::max<double>(value, 0)), roots[channel], share);
          value = static_cast<float>(root * root);
        }
      });
    }
  });
}

}  // namespace mandelreel
