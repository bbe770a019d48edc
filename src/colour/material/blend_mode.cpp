#include "colour/material/blend_mode.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/material/blend_mode.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/palette/floats-inl.h"
#include "colour/palette/srgb-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

using Rgb = std::array<Floats, 3>;

HWY_INLINE Floats lightest(const Rgb& c) { return hn::Max(hn::Max(c[0], c[1]), c[2]); }
HWY_INLINE Floats darkest(const Rgb& c) { return hn::Min(hn::Min(c[0], c[1]), c[2]); }
HWY_INLINE Floats luminosity(const Rgb& c) { return c[0] * every(0.3) + c[1] * every(0.59) + c[2] * every(0.11); }

/// A colour that would leave the gamut is drawn towards the grey of its luminosity.
HWY_INLINE Rgb with_luminosity(const Rgb& c, Floats wanted) {
  const Floats had = luminosity(c);
  const Floats tiny = every(1e-9);
  const Floats share =
      hn::Min(every(1), hn::Min((wanted + tiny) / (hn::ZeroIfNegative(had - darkest(c)) + tiny),
                                (every(1) - wanted + tiny) / (hn::ZeroIfNegative(lightest(c) - had) + tiny)));
  return {hn::MulAdd(c[0] - had, share, wanted), hn::MulAdd(c[1] - had, share, wanted),
          hn::MulAdd(c[2] - had, share, wanted)};
}

HWY_INLINE Rgb with_saturation_of(const Rgb& c, const Rgb& model) {
  // Rounding can leave a grey with a range of up to 1e-4, which must not count as saturation.
  const Floats range = lightest(c) - darkest(c);
  const Floats scale = hn::IfThenElseZero(range > every(1e-4), (lightest(model) - darkest(model)) / range);
  return {(c[0] - darkest(c)) * scale, (c[1] - darkest(c)) * scale, (c[2] - darkest(c)) * scale};
}

HWY_INLINE Floats blended(BlendMode mode, Floats under, Floats over) {
  const Floats one = every(1);
  const Floats twice = over + over;
  switch (mode) {
    case BlendMode::multiply: return under * over;
    case BlendMode::screen: return under + over - under * over;
    case BlendMode::add: return hn::Min(under + over, one);
    case BlendMode::overlay:
      return hn::IfThenElse(under <= every(0.5), under * twice, one - (one - under) * (every(2) - twice));
    case BlendMode::soft_light: {
      const Floats low = ((every(16) * under - every(12)) * under + every(4)) * under;
      const Floats lifted = hn::IfThenElse(under <= every(0.25), low, hn::Sqrt(under));
      return hn::MulAdd(twice - one, hn::IfThenElse(over <= every(0.5), under * (one - under), lifted - under), under);
    }
    default: return over;
  }
}

HWY_INLINE Rgb blended(BlendMode mode, const Rgb& under, const Rgb& over) {
  switch (mode) {
    case BlendMode::hue: return with_luminosity(with_saturation_of(over, under), luminosity(under));
    case BlendMode::saturation: return with_luminosity(with_saturation_of(under, over), luminosity(under));
    case BlendMode::luminosity: return with_luminosity(under, luminosity(over));
    default:
      return {blended(mode, under[0], over[0]), blended(mode, under[1], over[1]), blended(mode, under[2], over[2])};
  }
}

void blend_lanes(BlendMode mode, float opacity, const Colours& over, Colours& under) {
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
    const auto read = [&](const Colours& colours) HWY_ATTR {
      return Rgb{hn::LoadU(floats, &colours[0][i]), hn::LoadU(floats, &colours[1][i]),
                 hn::LoadU(floats, &colours[2][i])};
    };
    const Rgb before = read(under);
    const Rgb after = blended(mode, before, read(over));
    for (std::size_t channel = 0; channel < before.size(); ++channel) {
      const Floats mixed = hn::MulAdd(after[channel] - before[channel], every(opacity), before[channel]);
      hn::StoreU(hn::Clamp(mixed, every(0), every(1)), floats, &under[channel][i]);
    }
  }
}

void convert_lanes(bool encode, Colours& colours) {
  for (Plane<float>& plane : colours) {
    for (std::size_t i = 0; i < tile_area; i += hn::Lanes(floats)) {
      const Floats value = hn::Clamp(hn::LoadU(floats, &plane[i]), every(0), every(1));
      hn::StoreU(hn::Min(encode ? encode_srgb(floats, value) : decode_srgb(floats, value), every(1)), floats,
                 &plane[i]);
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(blend_lanes);
HWY_EXPORT(convert_lanes);

void encode_colours(Colours& colours) { HWY_DYNAMIC_DISPATCH(convert_lanes)(true, colours); }
void decode_colours(Colours& colours) { HWY_DYNAMIC_DISPATCH(convert_lanes)(false, colours); }

void blend_colours(BlendMode mode, float opacity, const Colours& over, Colours& under) {
  HWY_DYNAMIC_DISPATCH(blend_lanes)(mode, opacity, over, under);
}

}  // namespace mandelreel
#endif
