#include "render/terrain/sky.h"

#include "colour/terrain/shadow_tile.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/terrain/sky.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "render/terrain/quad-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Four floats for each pixel of a block's row, for one pixel on either side, and for a vector's overrun.
using GroundRow = std::array<float, std::size_t{4} * (Block::width + 2 + Block::widest_vector)>;

/// Reads `width` pixels of the ground from (left, y), each mixed with the `share` of each of its neighbours along each
/// axis. At the picture's edge a pixel stands in for its missing neighbour.
HWY_INLINE void read_ground(const Half* picture, Size size, int left, int y, int width, float share, GroundRow& row) {
  const int first = std::max(left - 1, 0);
  const auto line = [&](int at) {
    return picture + 4 * (static_cast<std::ptrdiff_t>(std::clamp(at, 0, size.height - 1)) * size.width + first);
  };
  const auto mixed = [&](Vec before, Vec middle, Vec after)
                         HWY_ATTR { return hn::MulAdd(before + after, all(share), middle * all(1 - 2 * share)); };
  float* const start = row.data() + (left == 0 ? 4 : 0);
  for (int i = 0; i < 4 * (std::min(left + width + 1, size.width) - first); i += lanes)
    store(mixed(load(line(y - 1) + i), load(line(y) + i), load(line(y + 1) + i)), start + i);
  if (left == 0) std::copy_n(start, 4, row.data());
  if (left + width == size.width) std::copy_n(row.data() + 4 * width, 4, row.data() + 4 * width + 4);
  for (int i = 0; i < 4 * width; i += lanes) store(mixed(load(&row[i]), load(&row[i + 4]), load(&row[i + 8])), &row[i]);
}

/// `read_ground` for a banked view, from the picture of its `level` one. The filter is the cubic of Mitchell and
/// Netravali that gives each neighbour the same `share` where the two pictures' pixels coincide.
HWY_INLINE void read_banked_ground(const Half* picture, const Perspective& view, const Perspective& level,
                                   const Rect& pixels, float share, GroundRow& row) {
  const float b = 6 * share;
  const float c = (1 - b) / 2;
  const auto weights = [&](float t) {
    const auto inner = [&](float x) { return ((2 - 1.5F * b - c) * x + (2 * b + c - 3)) * x * x + 1 - b / 3; };
    const auto outer = [&](float x) { return ((b / 6 + c) * x - c) * x * x; };
    return std::array{outer(1 - t), inner(t), inner(1 - t), outer(t)};
  };
  for (int i = 0; i < pixels.width; ++i) {
    const Complex at = level.in_pixels(view.on_screen(pixels.x + i + 0.5, pixels.y + 0.5)) - Complex{0.5, 0.5};
    const auto x = static_cast<int>(at.re);
    const auto y = static_cast<int>(at.im);
    const std::array across = weights(static_cast<float>(at.re - x));
    const std::array down = weights(static_cast<float>(at.im - y));
    const Half* line = picture + 4 * (std::ptrdiff_t{y - 1} * level.size.width + x - 1);
    const auto filtered = [&](const Half* four) HWY_ATTR {
      return Quad(four)
          .times(across[0])
          .plus(Quad(four + 4), across[1])
          .plus(Quad(four + 8), across[2])
          .plus(Quad(four + 12), across[3]);
    };
    Quad sum = filtered(line).times(down[0]);
    for (std::size_t j = 1; j < 4; ++j) sum = sum.plus(filtered(line + 4 * j * level.size.width), down[j]);
    sum.store(&row[std::size_t{4} * i]);
  }
}

void fill_sky_lanes(const Sky& sky, const Perspective& view, const Half* picture, bool smooth, Block& block) {
  // Slices give a box filter. This share of the neighbours makes it about as wide as the flat camera's default.
  const float neighbour_share = smooth ? 0.07F : 0;
  GroundRow row{};
  const auto channel_of = [](const Linear& colour, int channel) HWY_ATTR {
    return all(std::array{colour.x, colour.y, colour.z}[channel]);
  };
  const Rect rect = block.rect;
  // The glow is lower than the sun, so that a picture can show it.
  constexpr double glow_slope = sun_slope / 3;
  const double glow_length = std::hypot(1, glow_slope);
  const Perspective level = view.levelled();
  const Complex step = conj(view.lean) * (1 / view.side);
  for (int y = 0; y < rect.height; ++y) {
    const Complex first = view.on_screen(rect.x + 0.5, rect.y + y + 0.5);
    if (view.banks()) {
      read_banked_ground(picture, view, level, {rect.x, rect.y + y, rect.width, 1}, neighbour_share, row);
    } else {
      read_ground(picture, view.size, rect.x, rect.y + y, rect.width, neighbour_share, row);
    }
    for (int x = 0; x < rect.width; x += lanes) {
      const Vec column = hn::Iota(real, static_cast<float>(x));
      const Vec right = hn::MulAdd(column, all(step.re), all(first.re));
      const Vec ahead = hn::MulAdd(column, all(step.im * view.cos), all(view.advance(first).im));
      const Vec rise = hn::MulAdd(column, all(step.im * view.sin), all(-view.descent(first)));
      const auto is_sky = rise > all(0);
      const Vec per_length = all(1) / hn::Sqrt(hn::MulAdd(right, right, hn::MulAdd(ahead, ahead, rise * rise)));
      const Vec elevation = hn::Abs(rise * per_length);
      // The horizon's colour falls off as 1 / (1 + x)², which has no edge.
      const Vec near_horizon = all(1) / hn::MulAdd(elevation * elevation / (elevation + all(0.04)),
                                                   hn::IfThenElse(is_sky, all(9), all(3)), all(1));
      const Vec off_horizon = all(1) - near_horizon * near_horizon;
      Vec glow = hn::MulAdd(
          hn::MulAdd(right, all(sky.sun.re), hn::MulAdd(ahead, all(sky.sun.im), rise * all(glow_slope))) * per_length,
          all(0.5 / glow_length), all(0.5));
      for (int k = 0; k < 3; ++k) glow = glow * glow;
      const float* at = row.data() + 4 * x;
      const Four ground = in_planes({load(at), load(at + lanes), load(at + 2 * lanes), load(at + 3 * lanes)});
      const Vec open = hn::ZeroIfNegative(all(1) - ground[3]);
      for (int channel = 0; channel < 3; ++channel) {
        const Vec horizon = channel_of(sky.horizon, channel);
        const Vec light = hn::MulAdd(
            hn::IfThenElse(is_sky, channel_of(sky.zenith, channel), channel_of(sky.below, channel)) - horizon,
            off_horizon, hn::MulAdd(glow * near_horizon, channel_of(sky.glow, channel), horizon));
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

/// A palette's most vivid light colour, and its most vivid dark one.
std::array<Oklab, 2> light_and_dark(const Palette& palette) {
  constexpr int places = 32;
  std::array<Oklab, 2> sums;
  std::array<double, 2> weights{};
  for (int i = 0; i < places; ++i) {
    const Oklab colour = to_oklab(palette.at((i + 0.5) / places));
    const double chroma = 0.04 + std::hypot(colour.y, colour.z);
    // A horizon is expected to be warm, and the sky above it cool.
    const std::array merit{std::pow(colour.x + 0.01, 2) * chroma * std::exp(4 * colour.z),
                           (1.02 - colour.x) * chroma * std::exp(-5 * colour.z)};
    for (std::size_t k = 0; k < 2; ++k) {
      sums[k] = sums[k] + colour * std::pow(merit[k], 6);
      weights[k] += std::pow(merit[k], 6);
    }
  }
  return {sums[0] * (1 / weights[0]), sums[1] * (1 / weights[1])};
}

/// The colour at another lightness, with a share of its chroma.
Linear shade_of(const Oklab& colour, double lightness, double chroma) {
  return to_linear(Oklab{lightness, colour.y * chroma, colour.z * chroma});
}

}  // namespace

Sky::Sky(const Moment& moment, double sun_degrees) : sun(turn(sun_degrees)) {
  const auto from = light_and_dark(moment.from->palette());
  const auto to = light_and_dark(moment.to->palette());
  const Oklab light = mix(from[0], to[0], moment.fade);
  const Oklab dark = mix(from[1], to[1], moment.fade);
  below = shade_of(dark, std::min(0.42, light.x * 0.55), 0.75);
  horizon = shade_of(light, std::min(0.78, light.x), 0.65);
  zenith = shade_of(dark, std::min(0.36, light.x * 0.5), 0.8);
  glow = shade_of(light, light.x, 0.7) * 0.9;
}

void Sky::fill_behind(const Perspective& view, const Half* picture, bool smooth, Block& block) const {
  HWY_DYNAMIC_DISPATCH(fill_sky_lanes)(*this, view, picture, smooth, block);
}

}  // namespace mandelreel
#endif
