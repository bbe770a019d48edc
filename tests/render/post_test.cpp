#include "render/post/post_chain.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

std::vector<float> processed(const FrameSpec& spec, const std::function<double(int, int)>& value) {
  return green_of(PostChain().apply(spec, image_of(value)), spec.size);
}

TEST(MotionBlur, SpreadsAPointEvenlyAlongItsPath) {
  for_each_target([&] {
    const auto pixels =
        processed({.size = {64, 9}, .blur = {{}, {24, 0}}}, [](int x, int y) { return x == 32 && y == 4; });
    for (int x = 24; x <= 40; ++x) EXPECT_NEAR(pixels[4 * 64 + x], 1.0 / 24, 0.01);
    EXPECT_EQ(pixels[4 * 64 + 50] + pixels[3 * 64 + 32], 0);
  });
}

TEST(MotionBlur, MatchesAnAverageOverManyMoments) {
  const Size size{150, 101};
  const Complex middle{74.5, 50};
  const auto wave = [](Complex at) { return std::sin(at.re / 6) * std::cos(at.im / 5); };
  for (const Motion motion : {Motion{{0.1, -0.15}, {3, 2}}, Motion{{0.02, 0}, {}}}) {
    for_each_target([&] {
      const auto pixels = processed({.size = size, .blur = motion}, [&](int x, int y) {
        return wave({1.0 * x, 1.0 * y});
      });
      for (int x = 20; x < 130; ++x) {
        double sum = 0;
        for (int i = 0; i < 100; ++i) {
          const double share = (i - 49.5) / 100;
          const Complex factor =
              turn(motion.spin.im * share * 180 / std::numbers::pi) * std::exp(motion.spin.re * share);
          sum += wave((Complex{1.0 * x, 25} - middle) * factor + motion.shift * share + middle) / 100;
        }
        ASSERT_NEAR(pixels[25 * size.width + x], sum, 0.03) << x;
      }
    });
  }
}

TEST(FadeEffect, ScalesEncodedValues) {
  for_each_target([] {
    const auto pixels =
        processed({.size = {256, 1}, .gain = 0.4}, [](int x, int) { return to_linear(Srgb{x / 255.0}).x; });
    for (int x = 0; x < 256; ++x) ASSERT_NEAR(to_srgb(Linear{pixels[x]}).x, 0.4 * x / 255, 1e-5);
  });
}

TEST(OverlayEffect, DrawsWhiteLettersWithADarkEdgeThatFadeWithThePicture) {
  FrameSpec spec{.size = {640, 360}, .text = {.label = "3.0×10²⁰", .area = {0, 0, 640, 360}}};
  const auto grey = [](int, int) { return 0.25; };
  const auto pixels = processed(spec, grey);
  EXPECT_EQ(std::ranges::max(pixels), 1);
  EXPECT_LT(std::ranges::min(pixels), 0.05);
  EXPECT_EQ(std::count(pixels.begin(), pixels.begin() + 640 * 300, 0.25F), 640 * 300);
  spec.gain = 0.5;
  EXPECT_NEAR(to_srgb(Linear{std::ranges::max(processed(spec, grey))}).x, 0.5, 1e-4);
}

}  // namespace
}  // namespace mandelreel::testing
