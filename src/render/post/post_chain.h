#pragma once

#include "render/image/linear_image.h"
#include "render/plan/frame_spec.h"

namespace mandelreel {

/// A post-processing effect, such as glow or motion blur: one pass over a picture in linear light.
struct PostEffect {
  /// Whether a frame needs the effect. A frame that does not pays nothing for it.
  bool (*wanted)(const FrameSpec&);
  /// Applies the effect to an image. The result may point into the `FrameSpec`, which must outlive it.
  std::function<LinearImage(const FrameSpec&, LinearImage)> apply;
  /// Whether a pixel depends on distant ones. Such an effect asks its source for the whole picture, is not called from
  /// several threads at once, and may keep memory from one picture to the next.
  bool whole_picture = false;
};

/// All the post-processing effects, in the order in which they are applied.
class PostChain {
 public:
  PostChain();

  [[nodiscard]] LinearImage apply(const FrameSpec& spec, LinearImage image) const;
  [[nodiscard]] bool need_whole_picture(const FrameSpec& spec) const;

 private:
  std::vector<PostEffect> in_order_;
};

/// The image with `change` applied to each block, for an effect that needs no other blocks.
inline LinearImage changing_blocks(LinearImage image, BlockSink change) {
  return [image = std::move(image), change = std::move(change)](const Rect& region, const BlockSink& sink) {
    image(region, [&](Block& block) {
      change(block);
      sink(block);
    });
  };
}

}  // namespace mandelreel
