#include "render/terrain/sky.h"

#include "colour/terrain/shadow_tile.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/terrain/sky.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "colour/shading/quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

void fill_sky_lanes(const Sky& sky, const Perspective& view, const Half* picture, Block& block) {
  const auto channel_of = [](const Linear& colour, int channel) HWY_ATTR {
    return all(std::array{colour.x, colour.y, colour.z}[channel]);
  };
  const Rect rect = block.rect;
  // The glow is lower than the sun, so that a picture can show it.
  constexpr double glow_slope = sun_slope / 3;
  const double glow_length = std::hypot(1, glow_slope);
  for (int y = 0; y < rect.height; ++y) {
    const Complex first = view.on_screen(rect.x + 0.5, rect.y + y + 0.5);
    const double ahead = view.advance(first).im;
    const double rise = -view.descent(first);
    const Half* row = picture + 4 * (static_cast<std::ptrdiff_t>(rect.y + y) * view.size.width + rect.x);
    for (int x = 0; x < rect.width; x += lanes) {
      const Vec right =
          hn::MulAdd(hn::Iota(real, static_cast<float>(x)), all(1.0 / view.size.short_side()), all(first.re));
      const Vec per_length = all(1) / hn::Sqrt(hn::MulAdd(right, right, all(ahead * ahead + rise * rise)));
      const Vec elevation = hn::Abs(all(rise) * per_length);
      const Vec off_horizon = elevation / (elevation + all(rise > 0 ? 0.13 : 0.45));
      Vec glow =
          hn::MulAdd(hn::MulAdd(right, all(sky.sun.re), all(ahead * sky.sun.im + rise * glow_slope)) * per_length,
                     all(0.5 / glow_length), all(0.5));
      for (int k = 0; k < 3; ++k) glow = glow * glow;
      const Half* at = row + 4 * x;
      const Four ground = in_planes({load(at), load(at + lanes), load(at + 2 * lanes), load(at + 3 * lanes)});
      const Vec open = hn::ZeroIfNegative(all(1) - ground[3]);
      for (int channel = 0; channel < 3; ++channel) {
        const Vec horizon = channel_of(sky.horizon, channel);
        const Vec light = hn::MulAdd(channel_of(rise > 0 ? sky.zenith : sky.below, channel) - horizon, off_horizon,
                                     hn::MulAdd(glow, channel_of(sky.glow, channel), horizon));
        store(hn::ZeroIfNegative(hn::MulAdd(hn::Min(light, all(1)), open, ground[channel])), block.row(channel, y) + x);
      }
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(fill_sky_lanes);

namespace {

/// Averages of a palette that favour its light colours and its dark ones.
std::array<Oklab, 2> lights_and_darks(const Palette& palette) {
  constexpr int places = 24;
  std::array<Oklab, 2> sums;
  std::array<double, 2> weights{1e-9, 1e-9};
  for (int i = 0; i < places; ++i) {
    const Oklab colour = to_oklab(palette.at((i + 0.5) / places));
    const double chroma = 0.02 + std::hypot(colour.y, colour.z);
    // Of the dark colours the cool ones count most, since a sky is expected to be.
    const std::array weight{std::pow(colour.x, 6) * chroma,
                            std::pow(1.02 - colour.x, 2) * chroma * std::exp(-12 * colour.z)};
    for (std::size_t k = 0; k < 2; ++k) {
      sums[k] = sums[k] + colour * weight[k];
      weights[k] += weight[k];
    }
  }
  return {sums[0] * (1 / weights[0]), sums[1] * (1 / weights[1])};
}

}  // namespace

Sky::Sky(const Moment& moment, double sun_degrees) : sun(turn(sun_degrees)) {
  const auto from = lights_and_darks(moment.from->palette());
  const auto to = lights_and_darks(moment.to->palette());
  const Oklab light = mix(from[0], to[0], moment.fade);
  const Oklab dark = mix(from[1], to[1], moment.fade);
  below = to_linear(mix(dark, light, 0.12));
  horizon = to_linear(mix(dark, light, 0.68));
  zenith = to_linear(mix(dark, light, 0.05));
  glow = to_linear(light) * 0.75;
}

void Sky::fill_behind(const Perspective& view, const Half* picture, Block& block) const {
  HWY_DYNAMIC_DISPATCH(fill_sky_lanes)(*this, view, picture, block);
}

}  // namespace mandelreel
#endif
