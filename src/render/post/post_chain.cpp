#include "render/post/post_chain.h"

#include "render/post/fade.h"
#include "render/post/glow.h"
#include "render/post/motion_blur.h"
#include "render/post/overlay.h"

namespace mandelreel {

PostChain::PostChain()
    : in_order_{glow_effect(), motion_blur_effect(), brightness_effect(), overlay_effect(), fade_effect()} {}

LinearImage PostChain::apply(const FrameSpec& spec, LinearImage image) const {
  for (const PostEffect& effect : in_order_) {
    if (effect.wanted(spec)) image = effect.apply(spec, std::move(image));
  }
  return image;
}

bool PostChain::need_whole_picture(const FrameSpec& spec) const {
  return std::ranges::any_of(in_order_,
                             [&](const PostEffect& effect) { return effect.whole_picture && effect.wanted(spec); });
}

}  // namespace mandelreel
