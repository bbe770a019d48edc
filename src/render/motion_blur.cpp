#include "render/motion_blur.h"

#include "base/parallel.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/motion_blur.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int run_length = 64;

/// Where each of a run of pixels was, a share of the way through the motion: the first of the four
/// pixels around that point, and how far it lies towards the others. Beyond the picture, its edge stands in.
struct Trace {
  std::array<std::int32_t, run_length> first;
  std::array<float, run_length> right;
  std::array<float, run_length> down;

  HWY_INLINE Trace(Complex start, Complex step, Size size) {
    const hn::ScalableTag<float> real;
    const hn::RebindToSigned<decltype(real)> whole;
    const auto all = [&](double value) HWY_ATTR { return hn::Set(real, static_cast<float>(value)); };
    for (std::size_t i = 0; i < run_length; i += hn::Lanes(real)) {
      const auto cell = [&](double from, double each, int length, float& share) HWY_ATTR {
        const auto at =
            hn::Clamp(hn::MulAdd(hn::Iota(real, static_cast<float>(i)), all(each), all(from)), all(0), all(length - 1));
        const auto before = hn::Min(hn::Floor(at), all(length - 2));
        hn::StoreU(at - before, real, &share);
        return hn::ConvertTo(whole, before);
      };
      const auto column = cell(start.re, step.re, size.width, right[i]);
      const auto row = cell(start.im, step.im, size.height, down[i]);
      hn::StoreU(row * hn::Set(whole, size.width) + column, whole, &first[i]);
    }
  }

  [[nodiscard]] HWY_INLINE Rgba read(const Rgba* pixels, int width, int i) const {
    const Rgba* above = pixels + first[i];
    const Rgba* below = above + width;
    const Rgba west = above[0] + (below[0] - above[0]) * down[i];
    const Rgba east = above[1] + (below[1] - above[1]) * down[i];
    return west + (east - west) * right[i];
  }
};

/// Averages a row as it was a share of the motion ago, and as it will be that much later.
void blur_row(const Motion& motion, double share, Size size, const Rgba* pixels, int row, Rgba* out) {
  const Complex middle{(size.width - 1) / 2.0, (size.height - 1) / 2.0};
  const Complex later = turn(motion.spin.im * share * 180 / std::numbers::pi) * std::exp(motion.spin.re * share);
  const Complex earlier = Complex{1, 0} / later;
  for (int x = 0; x < size.width; x += run_length) {
    const Complex from_middle = Complex{1.0 * x, 1.0 * row} - middle;
    const Trace early(from_middle * earlier - motion.shift * share + middle, earlier, size);
    const Trace late(from_middle * later + motion.shift * share + middle, later, size);
    for (int i = 0; i < std::min(run_length, size.width - x); ++i)
      out[x + i] = (early.read(pixels, size.width, i) + late.read(pixels, size.width, i)) * 0.5F;
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {
namespace {

/// Copies of a point lie at most this many pixels apart, which interpolation fills in.
constexpr double widest_gap = 1.5;
constexpr int most_passes = 9;

}  // namespace

HWY_EXPORT(blur_row);

// Each pass averages two moments half as far apart as the last pass's, so n passes average 2^n.
void apply_motion_blur(const Motion& motion, Size size, std::vector<Rgba>& pixels, std::vector<Rgba>& scratch) {
  if (size.short_side() < 2) return;
  const int passes =
      std::clamp(static_cast<int>(std::ceil(std::log2(motion.length(size) / widest_gap))), 1, most_passes);
  for (int pass = 0; pass < passes; ++pass) {
    in_parallel(static_cast<std::size_t>(size.height), [&](std::size_t row) {
      HWY_DYNAMIC_DISPATCH(blur_row)
      (motion, std::ldexp(0.25, -pass), size, pixels.data(), static_cast<int>(row), &scratch[row * size.width]);
    });
    pixels.swap(scratch);
  }
}

}  // namespace mandelreel
#endif
