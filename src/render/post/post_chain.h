#pragma once

#include "render/image/linear_image.h"
#include "render/plan/frame_spec.h"

namespace mandelreel {

/// A pass over a picture in linear light.
struct PostEffect {
  /// Whether a frame calls for it. One that does not pays nothing.
  bool (*wanted)(const FrameSpec&);
  /// The result may point into the frame, which must outlive it.
  std::function<LinearImage(const FrameSpec&, LinearImage)> apply;
  /// Whether a pixel depends on distant ones. Then it asks its source for the whole picture, is not called from several
  /// threads at once, and may keep memory from one picture to the next.
  bool whole_picture = false;
};

/// All effects, in their order.
class PostChain {
 public:
  PostChain();

  [[nodiscard]] LinearImage apply(const FrameSpec& spec, LinearImage image) const;
  [[nodiscard]] bool need_whole_picture(const FrameSpec& spec) const;

 private:
  std::vector<PostEffect> in_order_;
};

/// For an effect that changes each block by itself.
inline LinearImage changing_blocks(LinearImage image, BlockSink change) {
  return [image = std::move(image), change = std::move(change)](const Rect& region, const BlockSink& sink) {
    image(region, [&](Block& block) {
      change(block);
      sink(block);
    });
  };
}

}  // namespace mandelreel
