#include <random>

#include "render/motion_blur.h"
#include "render/resample.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

constexpr std::size_t window_side = 200;

/// The slow twin of `resample`: every sample, weighted by the area that it shares with the footprint.
double area_average(const std::vector<Rgba>& samples, Complex centre, double footprint) {
  const auto overlap = [&](double at, std::size_t sample) {
    const auto middle = static_cast<double>(sample);
    return std::max(0.0, std::min(at + footprint / 2, middle + 0.5) - std::max(at - footprint / 2, middle - 0.5)) /
           footprint;
  };
  double sum = 0;
  for (std::size_t y = 0; y < window_side; ++y) {
    for (std::size_t x = 0; overlap(centre.im, y) > 0 && x < window_side; ++x)
      sum += samples[y * window_side + x][1] * overlap(centre.re, x) * overlap(centre.im, y);
  }
  return sum;
}

TEST(Resample, AveragesByAreaAtAnyScaleAndAngle) {
  std::mt19937 random(5);
  std::vector<Rgba> samples(window_side * window_side);
  for (Rgba& sample : samples) sample += static_cast<float>(random() % 1000) / 1000;
  const Size block{9, 5};
  for_each_target([&] {
    for (const double scale : {0.6, 1.0, 1.37, 2.0, 2.9, 6.8}) {
      for (const double angle : {0.0, 180.0, 90.0, 33.0}) {
        const GridMap map{{100.3, 99.1}, turn(angle) * scale, turn(angle - 90) * scale};
        std::vector<Rgba> out(static_cast<std::size_t>(block.area()));
        resample({samples.data(), window_side}, map, block, out.data(), 9);
        for (int i = 0; i < 45; ++i) {
          const int row = i / 9;
          ASSERT_NEAR(out[i][1], area_average(samples, map.at(i % 9 + 0.5, row + 0.5), map.footprint()), 1e-4)
              << scale << " at " << angle;
        }
      }
    }
  });
}

TEST(MotionBlur, SpreadsAPointEvenlyAlongItsPath) {
  const Size size{64, 9};
  for_each_target([&] {
    std::vector<Rgba> pixels(std::size_t{64} * 9);
    std::vector<Rgba> scratch = pixels;
    pixels[4 * 64 + 32] += 1;
    apply_motion_blur({{}, {24, 0}}, size, pixels, scratch);
    for (int x = 24; x <= 40; ++x) EXPECT_NEAR(pixels[4 * 64 + x][0], 1.0 / 24, 0.01);
    EXPECT_EQ(pixels[4 * 64 + 50][0] + pixels[3 * 64 + 32][0], 0);
  });
}

TEST(MotionBlur, MatchesAnAverageOverManyMoments) {
  const Size size{150, 101};
  const Complex middle{74.5, 50};
  const Motion motion{{0.1, -0.15}, {3, 2}};
  const auto wave = [](Complex at) { return std::sin(at.re / 6) * std::cos(at.im / 5); };
  for_each_target([&] {
    std::vector<Rgba> pixels;
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) pixels.push_back(Rgba{} + static_cast<float>(wave({1.0 * x, 1.0 * y})));
    }
    std::vector<Rgba> scratch = pixels;
    apply_motion_blur(motion, size, pixels, scratch);
    for (int x = 20; x < 130; ++x) {
      double sum = 0;
      for (int i = 0; i < 100; ++i) {
        const double share = (i - 49.5) / 100;
        const Complex factor = turn(motion.spin.im * share * 180 / std::numbers::pi) * std::exp(motion.spin.re * share);
        sum += wave((Complex{1.0 * x, 25} - middle) * factor + motion.shift * share + middle) / 100;
      }
      ASSERT_NEAR(pixels[25 * size.width + x][0], sum, 0.03) << x;
    }
  });
}

}  // namespace
}  // namespace mandelreel::testing
