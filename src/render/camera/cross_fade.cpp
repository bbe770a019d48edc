#include "render/camera/cross_fade.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/camera/cross_fade.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// How far a pixel's centre lies inside a mask's bounds along one axis, as a weight from 0 to 1.
HWY_INLINE float inside(int pixel, int length, double bound, double feather) {
  return static_cast<float>(std::clamp((bound - std::abs(pixel + 0.5 - length / 2.0)) / feather, 0.0, 1.0));
}

void cross_fade_lanes(const FadeMask& mask, Size picture, const Block& over, Block& under) {
  const hn::CappedTag<float, Block::widest_vector> real;
  const Rect part = over.rect;
  // The weight is 0 beyond `part`, so a vector that overruns it leaves values unchanged.
  std::array<float, Block::width> across{};
  for (int x = 0; x < part.width; ++x) across[x] = inside(part.x + x, picture.width, mask.bounds[0], mask.feather);
  for (int y = 0; y < part.height; ++y) {
    const auto weight = hn::Set(
        real, static_cast<float>(mask.strength) * inside(part.y + y, picture.height, mask.bounds[1], mask.feather));
    for (int channel = 0; channel < 3; ++channel) {
      const float* from = over.row(channel, y);
      float* to = under.row(channel, part.y - under.rect.y + y) + (part.x - under.rect.x);
      for (int x = 0; x < part.width; x += static_cast<int>(hn::Lanes(real))) {
        const auto before = hn::LoadU(real, to + x);
        hn::StoreU(hn::MulAdd(hn::Load(real, from + x) - before, weight * hn::LoadU(real, &across[x]), before), real,
                   to + x);
      }
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(cross_fade_lanes);

void cross_fade(const FadeMask& mask, Size picture, const Block& over, Block& under) {
  HWY_DYNAMIC_DISPATCH(cross_fade_lanes)(mask, picture, over, under);
}

}  // namespace mandelreel
#endif
