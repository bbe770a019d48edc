#include "render/post/motion_blur.h"

#include "render/terrain/perspective.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/post/motion_blur.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, Block::widest_vector> real;
constexpr hn::RebindToSigned<decltype(real)> whole;
using Vec = hn::Vec<decltype(real)>;
using Colour = std::array<Vec, 3>;

HWY_INLINE Vec all(double value) { return hn::Set(real, static_cast<float>(value)); }

/// Along one axis: the pixel before a point, and how far the point lies towards the next. Points beyond the picture are
/// clamped to its edge.
struct Between {
  hn::Vec<decltype(whole)> before;
  Vec share;

  static HWY_INLINE Between at(Vec point, int length) {
    const Vec inside = hn::Clamp(point, all(0), all(length - 1));
    const Vec cell = hn::Min(hn::Floor(inside), all(length - 2));
    return {hn::ConvertTo(whole, cell), inside - cell};
  }
};

/// The canvas at a vector of points, by bilinear interpolation.
HWY_INLINE Colour read(const Canvas& canvas, Vec x, Vec y) {
  const auto plane = static_cast<std::int32_t>(canvas.plane_stride());
  const Between across = Between::at(x, canvas.size().width);
  const Between down = Between::at(y, canvas.size().height);
  const auto first = down.before * hn::Set(whole, 3 * plane) + across.before;
  const auto mix = [&](const auto& fetch) HWY_ATTR {
    Colour colour;
    for (int channel = 0; channel < 3; ++channel) {
      const auto column = [&](const float* top) HWY_ATTR {
        return hn::MulAdd(fetch(top + 3 * plane) - fetch(top), down.share, fetch(top));
      };
      const Vec west = column(canvas.values() + channel * plane);
      colour[channel] = hn::MulAdd(column(canvas.values() + channel * plane + 1) - west, across.share, west);
    }
    return colour;
  };
  // The motion is nearly the same for neighbours, so they mostly lie side by side.
  const std::int32_t start = hn::GetLane(first);
  if (hn::AllTrue(whole, first == hn::Iota(whole, 0) + hn::Set(whole, start)))
    return mix([&](const float* from) HWY_ATTR { return hn::LoadU(real, from + start); });
  return mix([&](const float* from) HWY_ATTR { return hn::GatherIndex(real, from, first); });
}

/// Averages the block as it was a share of the motion ago, and as it will be that much later.
void blur_level_block(const Motion& motion, double share, const Canvas& canvas, Block& block) {
  const Rect rect = block.rect;
  const Complex middle{(canvas.size().width - 1) / 2.0, (canvas.size().height - 1) / 2.0};
  const Complex later = turn(motion.spin.im * share * 180 / std::numbers::pi) * std::exp(motion.spin.re * share);
  const Complex earlier = Complex{1, 0} / later;
  for (int y = 0; y < rect.height; ++y) {
    const Complex from_middle = Complex{1.0 * rect.x, 1.0 * (rect.y + y)} - middle;
    const Complex early_start = from_middle * earlier - motion.shift * share + middle;
    const Complex late_start = from_middle * later + motion.shift * share + middle;
    for (int x = 0; x < rect.width; x += static_cast<int>(hn::Lanes(real))) {
      const Vec along = hn::Iota(real, 0) + all(x);
      const auto moved = [&](Complex start, Complex step) HWY_ATTR {
        return read(canvas, hn::MulAdd(along, all(step.re), all(start.re)),
                    hn::MulAdd(along, all(step.im), all(start.im)));
      };
      const Colour early = moved(early_start, earlier);
      const Colour late = moved(late_start, later);
      for (int channel = 0; channel < 3; ++channel)
        hn::Store((early[channel] + late[channel]) * all(0.5), real, block.row(channel, y) + x);
    }
  }
}

/// `blur_level_block` for a tilted camera. Each pixel moves as the ground at depth 0 under it does, which is a
/// homography. It is written with the reciprocal of the range, so that it holds at the horizon, and the sky above takes
/// that motion.
void blur_tilted_block(const Motion& motion, double share, const Canvas& canvas, Block& block) {
  const Rect rect = block.rect;
  const Perspective view(canvas.size(), motion.tilt, motion.bank);
  const double side = view.side;
  const double lean = view.sin / Perspective::eye_distance;
  // Ground points have y ahead, where pixels have it down.
  const Complex later = turn(-motion.spin.im * share * 180 / std::numbers::pi) * std::exp(motion.spin.re * share);
  const Complex earlier = Complex{1, 0} / later;
  const Complex step = conj(view.lean) * (1 / side);
  for (int y = 0; y < rect.height; ++y) {
    const Complex first = view.on_screen(rect.x + 0.5, rect.y + y + 0.5);
    for (int x = 0; x < rect.width; x += static_cast<int>(hn::Lanes(real))) {
      const Vec column = hn::Iota(real, 0) + all(x);
      const Vec right = hn::MulAdd(column, all(step.re), all(first.re));
      const Vec up = hn::MulAdd(column, all(step.im), all(first.im));
      const Vec ahead = hn::Min(up * all(1 / view.cos), all(1 / lean));
      const Vec nearness = hn::NegMulAdd(ahead, all(lean), all(1));
      const Vec above_horizon = hn::NegMulAdd(ahead, all(view.cos), up);
      const auto moved = [&](double time, Complex spin) HWY_ATTR {
        const Complex shift = conj(motion.shift) * (time / side);
        const Vec later_right =
            hn::MulAdd(right, all(spin.re), hn::NegMulAdd(ahead, all(spin.im), nearness * all(shift.re)));
        const Vec later_ahead =
            hn::MulAdd(right, all(spin.im), hn::MulAdd(ahead, all(spin.re), nearness * all(shift.im)));
        const Vec scale = all(side) / hn::Max(hn::MulAdd(later_ahead, all(lean), nearness), all(0.1));
        const Vec along = later_right * scale;
        const Vec above = hn::MulAdd(later_ahead * all(view.cos), scale, above_horizon * all(side));
        return read(canvas,
                    hn::MulAdd(along, all(view.lean.re),
                               hn::NegMulAdd(above, all(view.lean.im), all((view.size.width - 1) / 2.0))),
                    hn::NegMulAdd(along, all(view.lean.im),
                                  hn::NegMulAdd(above, all(view.lean.re), all((view.size.height - 1) / 2.0))));
      };
      const Colour early = moved(-share, earlier);
      const Colour late = moved(share, later);
      for (int channel = 0; channel < 3; ++channel)
        hn::Store((early[channel] + late[channel]) * all(0.5), real, block.row(channel, y) + x);
    }
  }
}

void blur_block(const Motion& motion, double share, const Canvas& canvas, Block& block) {
  constexpr double least_tilt = 0.01;
  (motion.tilt < least_tilt ? blur_level_block : blur_tilted_block)(motion, share, canvas, block);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {
namespace {

/// A shorter streak, in pixels, would not show.
constexpr double least_streak = 0.5;
/// Copies of a point lie at most this many pixels apart, which interpolation fills in.
constexpr double widest_gap = 1.5;
constexpr int most_passes = 9;

HWY_EXPORT(blur_block);

// Each pass averages two moments half as far apart as the last pass's, so n passes average 2^n.
LinearImage blurred(const FrameSpec& spec, LinearImage image, std::array<Canvas, 2>& canvases) {
  const double streak = spec.blur.length(spec.size);
  const int passes = std::clamp(static_cast<int>(std::ceil(std::log2(streak / widest_gap))), 1, most_passes);
  for (int pass = 0; pass < passes; ++pass) {
    image = [&spec, &canvas = canvases[pass % 2], share = std::ldexp(0.25, -pass), source = std::move(image)](
                const Rect& region, const BlockSink& sink) {
      canvas.fill(spec.size, source);
      for_each_block(region, [&](Block& block) {
        HWY_DYNAMIC_DISPATCH(blur_block)(spec.blur, share, canvas, block);
        sink(block);
      });
    };
  }
  return image;
}

}  // namespace

PostEffect motion_blur_effect() {
  return {.wanted =
              [](const FrameSpec& spec) {
                return spec.blur.length(spec.size) > least_streak && spec.size.short_side() > 1;
              },
          .apply = [canvases = std::array<Canvas, 2>()](
                       const FrameSpec& spec,
                       LinearImage image) mutable { return blurred(spec, std::move(image), canvases); },
          .whole_picture = true};
}

}  // namespace mandelreel
#endif
