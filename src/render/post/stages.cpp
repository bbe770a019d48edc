#include "render/post/stages.h"

#include "render/post/fade.h"
#include "render/post/glow.h"
#include "render/post/motion_blur.h"
#include "render/post/overlay.h"

namespace mandelreel {

Stages::Stages() : in_order_{glow_stage(), motion_blur_stage(), brightness_stage(), overlay_stage(), fade_stage()} {}

Light Stages::apply(const Shot& shot, Light light) const {
  for (const Stage& stage : in_order_) {
    if (stage.wanted(shot)) light = stage.apply(shot, std::move(light));
  }
  return light;
}

bool Stages::need_whole_picture(const Shot& shot) const {
  return std::ranges::any_of(in_order_, [&](const Stage& stage) { return stage.whole_picture && stage.wanted(shot); });
}

}  // namespace mandelreel
