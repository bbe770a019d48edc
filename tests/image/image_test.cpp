#include "image/lettering.h"
#include "image/png.h"
#include "image/quantise.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

Picture quantised(const std::function<double(int)>& encoded, Size size, int bits, bool dither) {
  std::vector<Rgba> row(static_cast<std::size_t>(size.width) + 4);
  for (int x = 0; x < size.width; ++x) row[x] += static_cast<float>(to_linear(Srgb{encoded(x), 0, 0}).x);
  Picture picture(size, bits);
  quantise(row.data(), 0, {0, 0, size.width, size.height}, {1, dither}, picture);
  return picture;
}

TEST(Quantise, GivesBackEveryLevelExactly) {
  for_each_target([] {
    for (const auto& [bits, dither] : {std::pair{8, false}, {8, true}, {16, false}}) {
      const int top = (1 << bits) - 1;
      const Picture picture = quantised([&](int x) { return 1.0 * x / top; }, {top + 1, 2}, bits, dither);
      for (int x = 0; x <= top; ++x) ASSERT_EQ(std::lround(picture.get(x, 1).x * top), x);
    }
  });
}

TEST(Quantise, DithersSoThatGradientsDoNotBand) {
  const Picture picture = quantised([](int) { return 100.3 / 255; }, {64, 64}, 8, true);
  double sum = 0;
  for (int i = 0; i < 64 * 64; ++i) sum += picture.get(i % 64, i / 64).x * 255;
  EXPECT_NEAR(sum / (64 * 64), 100.3, 0.03);
}

TEST(Png, KeepsPixelsAndTheViewAtBothDepths) {
  for (const int bits : {8, 16}) {
    const Picture picture = quantised([](int x) { return x / 77.0; }, {77, 5}, bits, true);
    std::string bytes;
    png_writer({picture.size, bits, false, false, "Re: 1"}, [&](std::string_view more) {
      bytes += more;
    })->write(picture);
    EXPECT_TRUE(same_pixels(decode_png(bytes), picture));
    EXPECT_TRUE(same_pixels(decode_png(encode_png(picture, true)), picture));
    EXPECT_EQ(png_view(bytes), "Re: 1");
    EXPECT_THROW(decode_png(bytes.substr(0, bytes.size() / 2)), ValueError);
  }
}

TEST(Lettering, DrawsTheSameInStripsAsWhole) {
  Picture whole({90, 30}, 8);
  Picture pieced = whole;
  const Lettering style{14, {1, 1, 1}, true};
  draw_text(whole, "2.5*10^28", -3, 24, style);
  for (const int top : {0, 15}) {
    Picture strip({90, 15}, 8, top);
    draw_text(strip, "2.5*10^28", -3, 24, style);
    pieced.paste(strip, 0, top);
  }
  EXPECT_TRUE(same_pixels(whole, pieced));
  EXPECT_LT(psnr(whole, Picture({90, 30}, 8)), 15);
}

}  // namespace
}  // namespace mandelreel::testing
