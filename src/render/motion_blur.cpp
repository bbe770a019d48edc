#include "render/motion_blur.h"

#include "base/parallel.h"

namespace mandelreel {
namespace {

/// Copies of a point lie at most this many pixels apart, which interpolation fills in.
constexpr double widest_gap = 1.5;
constexpr int most_passes = 9;

/// Where each pixel of a row was, a share of the way through the motion.
struct Trace {
  float x, y, step_x, step_y;

  Trace(const Motion& motion, double share, Size size, std::size_t row) {
    const Complex middle{(size.width - 1) / 2.0, (size.height - 1) / 2.0};
    const Complex factor = turn(motion.spin.im * share * 180 / std::numbers::pi) * std::exp(motion.spin.re * share);
    const Complex start = (Complex{0, static_cast<double>(row)} - middle) * factor + motion.shift * share + middle;
    x = static_cast<float>(start.re);
    y = static_cast<float>(start.im);
    step_x = static_cast<float>(factor.re);
    step_y = static_cast<float>(factor.im);
  }

  /// Beyond the picture, its edge stands in.
  [[nodiscard]] Rgba read(const Rgba* pixels, Size size, int column) const {
    const float at_x = std::clamp(x + step_x * static_cast<float>(column), 0.0F, static_cast<float>(size.width - 1));
    const float at_y = std::clamp(y + step_y * static_cast<float>(column), 0.0F, static_cast<float>(size.height - 1));
    const int left = std::min(static_cast<int>(at_x), size.width - 2);
    const int top = std::min(static_cast<int>(at_y), size.height - 2);
    const Rgba* above = pixels + static_cast<std::ptrdiff_t>(top) * size.width + left;
    const Rgba* below = above + size.width;
    const Rgba west = above[0] + (below[0] - above[0]) * (at_y - static_cast<float>(top));
    const Rgba east = above[1] + (below[1] - above[1]) * (at_y - static_cast<float>(top));
    return west + (east - west) * (at_x - static_cast<float>(left));
  }
};

}  // namespace

// Each pass averages two moments half as far apart as the last pass's, so n passes average 2^n.
void apply_motion_blur(const Motion& motion, Size size, std::vector<Rgba>& pixels, std::vector<Rgba>& scratch) {
  if (size.short_side() < 2) return;
  const int passes =
      std::clamp(static_cast<int>(std::ceil(std::log2(motion.length(size) / widest_gap))), 1, most_passes);
  for (int pass = 0; pass < passes; ++pass) {
    const double share = std::ldexp(0.25, -pass);
    in_parallel(static_cast<std::size_t>(size.height), [&](std::size_t row) {
      const Trace early(motion, -share, size, row);
      const Trace late(motion, share, size, row);
      const Rgba* from = pixels.data();
      Rgba* out = &scratch[row * static_cast<std::size_t>(size.width)];
      for (int x = 0; x < size.width; ++x) out[x] = (early.read(from, size, x) + late.read(from, size, x)) * 0.5F;
    });
    pixels.swap(scratch);
  }
}

}  // namespace mandelreel
