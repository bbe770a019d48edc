#include "render/post/overlay.h"

#include <memory>

#include "io/text/draw_text.h"
#include "render/post/draw_marks.h"
#include "render/post/draw_masks.h"

namespace mandelreel {
namespace {

/// Moves captions that would print over the label up, along with any lines that stand on them.
void lift_clear_of(const Rect& label, int clearance, std::vector<GlyphMask>& masks) {
  int top = label.bottom();
  int bottom = label.y;
  for (const GlyphMask& mask : masks) {
    if (intersection(mask.rect, label).width == 0) continue;
    top = std::min(top, mask.rect.y);
    bottom = std::max(bottom, mask.rect.bottom());
  }
  if (bottom == label.y) return;
  for (const GlyphMask& mask : masks) bottom = std::max(bottom, mask.rect.y < bottom ? mask.rect.bottom() : 0);
  const int lift = bottom - label.y;
  const auto is_in_the_way = [&](const GlyphMask& mask) {
    return mask.rect.y < bottom && mask.rect.bottom() > top - lift - clearance;
  };
  for (int before = top + 1; top < before;) {
    before = top;
    for (const GlyphMask& mask : masks) top = std::min(top, is_in_the_way(mask) ? mask.rect.y : top);
  }
  for (GlyphMask& mask : masks) mask.rect.y -= is_in_the_way(mask) ? lift : 0;
}

LinearImage with_text(const FrameSpec& spec, LinearImage image) {
  const auto& [label, captions, seconds, area] = spec.text;
  std::vector<GlyphMask> masks = captions ? captions->at(seconds, area) : std::vector<GlyphMask>();
  if (!label.empty()) {
    const double height = std::max(7.0, std::min(area.width, area.height) / 30.0);
    const double left = area.x + height * 1.1;
    const double baseline = area.bottom() - height * 1.2;
    std::vector<GlyphMask> letters = glyph_masks_of(label, left, baseline, {.height = height, .edged = true});
    // Room is kept for the longest zoom, so that a caption does not jump as the number grows.
    auto right = static_cast<int>(left + 7 * height);
    for (const GlyphMask& mask : letters) right = std::max(right, mask.rect.right());
    const auto top = static_cast<int>(baseline - 1.4 * height);
    lift_clear_of({area.x, top, right - area.x, static_cast<int>(baseline + 0.4 * height) - top},
                  static_cast<int>(height / 2), masks);
    std::ranges::move(letters, std::back_inserter(masks));
  }
  if (spec.marks) image = with_marks(*spec.marks, spec.size, masks, std::move(image));
  return with_masks(std::move(masks), std::move(image));
}

/// Covers a matte with the overlay. What the overlay lets through is the picture with it, less the overlay on black.
LinearImage covered(const FrameSpec& spec, LinearImage matte) {
  const LinearImage black = [](const Rect& region, const BlockSink& sink) {
    const auto block = std::make_unique<Block>();
    block->rect = region;
    sink(*block);
  };
  return changing_blocks(with_text(spec, std::move(matte)), [ink = with_text(spec, black)](Block& block) {
    ink(block.rect, [&](const Block& alone) {
      for (std::size_t i = 0; i < block.values.size(); ++i) block.values[i] -= alone.values[i];
    });
  });
}

}  // namespace

PostEffect overlay_effect() {
  return {[](const FrameSpec& spec) { return !spec.text.label.empty() || spec.text.captions || spec.marks; },
          [](const FrameSpec& spec, LinearImage image) {
            return (spec.is_matte ? covered : with_text)(spec, std::move(image));
          }};
}

}  // namespace mandelreel
