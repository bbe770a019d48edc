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
/// Around a deep copy of the set whole areas lie far closer than any line's width. The ink thins
/// to a share of itself there, or it would only dim them.
constexpr float core_width = ink_width / 200000;
constexpr float ink_at_core = 0.3F;

constexpr hn::ScalableTag<float> real;
constexpr hn::RebindToUnsigned<decltype(real)> word;
using Vec = hn::Vec<decltype(real)>;

HWY_INLINE Vec all(double value) { return hn::Set(real, static_cast<float>(value)); }

/// The share of the light that the ink lets through.
HWY_INLINE Vec clearness(const Shading& shading, Vec distance) {
  const Vec ink = all(shading.outline * ink_width) * (distance + all(ink_at_core * core_width));
  return all(1) - ink / ((distance + all(core_width)) * (distance + all(ink_width)));
}

/// How far the ground faces the light, from −1 to 1.
HWY_INLINE Vec facing_at(const Shading& shading, const Samples& samples, std::size_t i, Vec distance) {
  // Slopes finer than a pixel would only be noise, and their light and shade cancel.
  const Vec steepness = distance / ((distance + all(slope_width)) * (distance + all(shading.pixel / 2)));
  const Complex light = shading.light * (shading.relief * slope_width);
  return steepness * hn::MulAdd(hn::LoadU(real, &samples.slope_x[i]), all(light.re),
                                hn::LoadU(real, &samples.slope_y[i]) * all(light.im));
}

void shade_lanes(Shading shading, const Samples& samples, std::uint32_t* words) {
  const auto in_units = [](Vec value, float unit)
                            HWY_ATTR { return hn::BitCast(word, hn::NearestInt(value * all(1 / unit))); };
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    const Vec distance = hn::Min(hn::LoadU(real, &samples.distance[i]) * all(shading.sample), all(1e9));
    const Vec clear = clearness(shading, distance);
    const Vec facing = shading.relief > 0 ? facing_at(shading, samples, i, distance) : all(0);
    const Vec lit = hn::MulAdd(facing, all(0.75), all(1));
    const Vec highlight = clear * hn::Max(facing, all(0)) * (facing * facing);
    const Vec gain = hn::MulAdd(clear * clear, lit * hn::Min(lit, all(1)), highlight + highlight);
    hn::StoreU(hn::ShiftLeft<16>(in_units(gain, Shade::gain_unit)) | in_units(highlight * all(0.06), Shade::sheen_unit),
               word, words + i);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(shade_lanes);

Shade::Shade(const Shading& shading, const Samples& samples, std::pmr::memory_resource* memory)
    : words(tile_area, memory) {
  if (shading.flat()) {
    words.fill(static_cast<std::uint32_t>(1 / gain_unit) << 16U);
  } else {
    HWY_DYNAMIC_DISPATCH(shade_lanes)(shading, samples, words.data());
  }
}

const Shade& Shade::none() {
  static const Shade shade({}, Samples({}));
  return shade;
}

}  // namespace mandelreel
#endif
