#include "render/post/overlay.h"

#include "io/text/draw_text.h"

namespace mandelreel {
namespace {

LinearImage with_text(const FrameSpec& spec, LinearImage image) {
  const auto& [label, captions, seconds, area] = spec.text;
  std::vector<GlyphMask> masks = captions ? captions->at(seconds, area) : std::vector<GlyphMask>();
  if (!label.empty()) {
    const double height = std::max(7.0, std::min(area.width, area.height) / 30.0);
    std::ranges::move(
        glyph_masks_of(label, area.x + height * 1.1, area.bottom() - height * 1.2, {.height = height, .edged = true}),
        std::back_inserter(masks));
  }
  if (masks.empty()) return image;
  return changing_blocks(std::move(image), [masks = std::move(masks)](Block& block) {
    for (const GlyphMask& mask : masks) {
      const Linear ink = to_linear(mask.colour);
      const std::array roots{std::sqrt(ink.x), std::sqrt(ink.y), std::sqrt(ink.z)};
      mask.cover(block.rect, [&](int x, int y, double share) {
        for (int channel = 0; channel < 3; ++channel) {
          // Mixed in square roots, as the eye sees them. In linear light white letters would look bolder.
          float& value = block.row(channel, y - block.rect.y)[x - block.rect.x];
          const double root = std::lerp(std::sqrt(std::max<double>(value, 0)), roots[channel], share);
          value = static_cast<float>(root * root);
        }
      });
    }
  });
}

}  // namespace

PostEffect overlay_effect() {
  return {[](const FrameSpec& spec) { return !spec.text.label.empty() || spec.text.captions; }, with_text};
}

}  // namespace mandelreel
