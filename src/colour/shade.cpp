#include "colour/shade.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/shade.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// The distance from the set at which the ink is half as strong,
constexpr float ink_width = 1.0F / 1400;
/// and that at which the ground is half as steep.
constexpr float slope_width = 1.0F / 12;

void shade_lanes(const Shading& shading, const TileSpan& span, Rgba* out, std::size_t stride) {
  const hn::CappedTag<float, shade_alignment> real;
  const auto all = [&](double value) HWY_ATTR { return hn::Set(real, static_cast<float>(value)); };
  const auto one = all(1);
  const auto light_x = all(shading.light.re * shading.relief);
  const auto light_y = all(shading.light.im * shading.relief);
  const auto outline = all(shading.outline * ink_width);
  const auto sample = all(shading.sample);
  const auto pixel = all(shading.pixel * 0.5F);
  const bool flat = shading.outline == 0 && shading.relief == 0;
  const Samples& samples = *span.samples;
  const Colours& colours = *span.colours;
  for (int row = 0; row < span.height; ++row) {
    auto* to = reinterpret_cast<float*>(out + static_cast<std::size_t>(row) * stride);
    const std::size_t first = tile_index(span.x, span.y + row);
    for (std::size_t i = first; i < first + static_cast<std::size_t>(span.width);
         i += hn::Lanes(real), to += 4 * hn::Lanes(real)) {
      auto gain = one;
      auto gloss = hn::Zero(real);
      if (!flat) {
        const auto distance = hn::Min(hn::LoadU(real, &samples.distance[i]) * sample, all(1e9));
        const auto clear = one - outline / (distance + all(ink_width));
        // Slopes finer than a pixel would only be noise, and their light and shade cancel.
        const auto steepness = all(slope_width) * distance / ((distance + all(slope_width)) * (distance + pixel));
        const auto facing =
            hn::MulAdd(hn::LoadU(real, &samples.slope_x[i]), light_x, hn::LoadU(real, &samples.slope_y[i]) * light_y) *
            steepness;
        const auto lit = hn::MulAdd(facing, all(0.75), one);
        const auto shine = hn::Max(facing, hn::Zero(real));
        gain = clear * clear * lit * hn::Min(lit, one);
        gloss = clear * shine * shine * shine * all(0.3);
      }
      const auto channel = [&](std::size_t c) HWY_ATTR {
        return hn::Min(hn::MulAdd(hn::LoadU(real, &colours[c][i]), gain, gloss), one);
      };
      hn::StoreInterleaved4(channel(0), channel(1), channel(2), one, real, to);
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(shade_lanes);

void shade(const Shading& shading, const TileSpan& span, Rgba* out, std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(shade_lanes)(shading, span, out, stride);
}

}  // namespace mandelreel
#endif
