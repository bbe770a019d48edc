#include "colour/shading/light_map.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/shading/light_map.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/palette/floats-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The distance from the set at which the outline's ink is half as strong. Distances in this file are shares of the
/// picture's short side.
constexpr float ink_width = 1.0F / 1400;
/// The distance from the set at which the relief's surface is half as steep.
constexpr float slope_width = 1.0F / 12;
/// Around a deep minibrot, whole areas lie far closer to the set than any line's width, and full ink would only dim
/// them. Within `core_width` of the set, the ink thins to the share `ink_at_core` of its strength.
constexpr float core_width = ink_width / 200000;
constexpr float ink_at_core = 0.3F;

constexpr hn::RebindToUnsigned<decltype(floats)> word;

/// The share of the light that the ink lets through.
HWY_INLINE Floats clearness(const Shading& shading, Floats distance) {
  const Floats ink = every(shading.outline * ink_width) * (distance + every(ink_at_core * core_width));
  return every(1) - ink / ((distance + every(core_width)) * (distance + every(ink_width)));
}

/// How far the ground faces the light, from −1 to 1.
HWY_INLINE Floats facing_at(const Shading& shading, const Samples& samples, std::size_t i, Floats distance) {
  // Slopes finer than a pixel would only be noise, and their light and shade cancel.
  const Floats steepness = distance / ((distance + every(slope_width)) * (distance + every(shading.pixel / 2)));
  const Complex light = shading.light * (shading.relief * slope_width);
  return steepness * hn::MulAdd(hn::LoadU(floats, &samples.slope_x[i]), every(light.re),
                                hn::LoadU(floats, &samples.slope_y[i]) * every(light.im));
}

/// The light that a polished surface sends to the eye, from 0 to 1. Slopes that face the light catch it.
HWY_INLINE Floats glint_at(const Shading& shading, const Samples& samples, std::size_t i, Floats distance) {
  constexpr int squarings = 4;
  Floats lobe = hn::ZeroIfNegative(hn::MulAdd(hn::LoadU(floats, &samples.slope_x[i]), every(shading.light.re),
                                              hn::LoadU(floats, &samples.slope_y[i]) * every(shading.light.im)));
  for (int k = 0; k < squarings; ++k) lobe = lobe * lobe;
  const Floats tilted = every(slope_width) / (distance + every(slope_width));
  return lobe * tilted * tilted * distance / (distance + every(std::max(ink_width, shading.pixel)));
}

void shade_lanes(Shading shading, const Samples& samples, std::uint32_t* words) {
  const auto in_units = [](Floats value, float unit)
                            HWY_ATTR { return hn::BitCast(word, hn::NearestInt(value * every(1 / unit))); };
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const Floats distance = hn::Min(hn::LoadU(floats, &samples.distance[i]) * every(shading.sample), every(1e9));
    const Floats clear = clearness(shading, distance);
    const Floats facing = shading.relief > 0 ? facing_at(shading, samples, i, distance) : every(0);
    const Floats lit = hn::MulAdd(facing, every(0.75), every(1));
    const Floats highlight = clear * hn::Max(facing, every(0)) * (facing * facing);
    const Floats gain = hn::MulAdd(clear * clear, lit * hn::Min(lit, every(1)), highlight + highlight);
    const Floats glint = shading.gloss > 0 ? glint_at(shading, samples, i, distance) * every(shading.gloss) : every(0);
    const Floats sheen = hn::MulAdd(highlight, every(0.06), glint * every(0.9));
    hn::StoreU(hn::ShiftLeft<16>(in_units(gain, LightMap::gain_unit)) | in_units(sheen, LightMap::sheen_unit), word,
               words + i);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(shade_lanes);

LightMap::LightMap(const Shading& shading, const Samples& samples, std::pmr::memory_resource* memory)
    : words(tile_area, memory) {
  if (shading.flat()) {
    words.fill(static_cast<std::uint32_t>(1 / gain_unit) << 16U);
  } else {
    HWY_DYNAMIC_DISPATCH(shade_lanes)(shading, samples, words.data());
  }
}

const LightMap& LightMap::none() {
  static const LightMap light_map({}, Samples({}));
  return light_map;
}

}  // namespace mandelreel
#endif
