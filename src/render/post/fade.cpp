#include "render/post/fade.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/post/fade.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/palette/srgb-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// Light above white fades as white does.
void fade_block(float gain, Block& block) {
  const hn::CappedTag<float, Block::widest_vector> real;
  for (float* at = block.row(0, 0); at < block.row(0, block.rect.height); at += hn::Lanes(real)) {
    const auto image = hn::Load(real, at);
    const auto encoded = encode_srgb(real, hn::Clamp(image, hn::Zero(real), hn::Set(real, 1)));
    hn::Store(decode_srgb(real, encoded * hn::Set(real, gain)) * hn::Max(image, hn::Set(real, 1)), real, at);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(fade_block);

PostEffect fade_effect() {
  const auto apply = [](const FrameSpec& spec, LinearImage image) {
    return changing_blocks(std::move(image), [gain = static_cast<float>(spec.gain)](Block& block) {
      HWY_DYNAMIC_DISPATCH(fade_block)(gain, block);
    });
  };
  // A picture with alpha fades to clear instead.
  return {[](const FrameSpec& spec) { return spec.gain < 1 && !spec.matte; }, apply};
}

}  // namespace mandelreel
#endif
