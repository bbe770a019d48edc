#include "colour/shade.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/shade.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// The distance from the set at which the ink is half as strong,
constexpr float ink_width = 1.0F / 1400;
/// and that at which the ground is half as steep.
constexpr float slope_width = 1.0F / 12;
/// Around a deep copy of the set whole areas lie far closer than any line's width. The ink thins
/// to a share of itself there, or it would only dim them.
constexpr float core_width = ink_width / 200000;
constexpr float ink_at_core = 0.3F;

constexpr int rows_ahead = 3;

constexpr hn::CappedTag<float, shade_alignment> real;

HWY_INLINE auto all(double value) { return hn::Set(real, static_cast<float>(value)); }

/// For a run of samples: how much light the ink lets through, and how far they face the light.
struct Ground {
  std::array<float, tile_side> clear;
  std::array<float, tile_side> facing;
};

HWY_INLINE void survey_ground(const Shading& shading, const Samples& samples, std::size_t first, std::size_t count,
                              Ground& ground) {
  const auto light_x = all(shading.light.re * shading.relief * slope_width);
  const auto light_y = all(shading.light.im * shading.relief * slope_width);
  const auto ink = all(shading.outline * ink_width);
  const auto sample = all(shading.sample);
  const auto half_pixel = all(shading.pixel / 2);
  for (std::size_t i = 0; i < count; i += hn::Lanes(real)) {
    const auto distance = hn::Min(hn::LoadU(real, &samples.distance[first + i]) * sample, all(1e9));
    const auto inked =
        ink * (distance + all(ink_at_core * core_width)) / ((distance + all(core_width)) * (distance + all(ink_width)));
    hn::StoreU(all(1) - inked, real, &ground.clear[i]);
    // Slopes finer than a pixel would only be noise, and their light and shade cancel.
    const auto steepness = distance / ((distance + all(slope_width)) * (distance + half_pixel));
    const auto towards = hn::MulAdd(hn::LoadU(real, &samples.slope_x[first + i]), light_x,
                                    hn::LoadU(real, &samples.slope_y[first + i]) * light_y);
    hn::StoreU(towards * steepness, real, &ground.facing[i]);
  }
}

HWY_INLINE void light_colours(const Ground& ground, const Colours& colours, std::size_t first, std::size_t count,
                              Rgba* out) {
  for (std::size_t i = 0; i < count; i += hn::Lanes(real)) {
    const auto clear = hn::LoadU(real, &ground.clear[i]);
    const auto facing = hn::LoadU(real, &ground.facing[i]);
    const auto lit = hn::MulAdd(facing, all(0.75), all(1));
    const auto highlight = clear * hn::Max(facing, hn::Zero(real)) * (facing * facing);
    const auto gain = hn::MulAdd(clear * clear, lit * hn::Min(lit, all(1)), highlight + highlight);
    const auto gloss = highlight * all(0.06);
    const auto channel = [&](std::size_t c) HWY_ATTR {
      return hn::Min(hn::MulAdd(hn::LoadU(real, &colours[c][first + i]), gain, gloss), all(1));
    };
    hn::StoreInterleaved4(channel(0), channel(1), channel(2), all(1), real, reinterpret_cast<float*>(out + i));
  }
}

void shade_lanes(const Shading& shading, const TileSpan& span, Rgba* out, std::size_t stride) {
  const bool flat = shading.outline == 0 && shading.relief == 0;
  const Samples& samples = *span.samples;
  const auto count = static_cast<std::size_t>(span.width);
  Ground ground;
  ground.clear.fill(1);
  ground.facing.fill(0);
  for (int row = 0; row < span.height; ++row, out += stride) {
    const std::size_t first = tile_index(span.x, span.y + row);
    // Six short runs at once defeat the processor's own prefetching, and tiles rarely stay in its cache.
    for (int x = 0; row + rows_ahead < span.height && x < span.width; x += 16) {
      const std::size_t ahead = first + tile_index(x, rows_ahead);
      for (const auto& channel : *span.colours) hwy::Prefetch(&channel[ahead]);
      if (flat) continue;
      for (const auto* plane : {&samples.distance, &samples.slope_x, &samples.slope_y}) hwy::Prefetch(&(*plane)[ahead]);
    }
    if (!flat) survey_ground(shading, samples, first, count, ground);
    light_colours(ground, *span.colours, first, count, out);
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
