#include <cstring>

#include "render/output/quantise.h"
#include "render/post/post_chain.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

Picture quantised(const std::function<double(int)>& encoded, Size size, int bits, bool dither) {
  Raster raster(picture_format(bits), all_of(size));
  quantise(image_of([&](int x, int) { return to_linear(Srgb{encoded(x)}).x; }), all_of(size), dither, raster);
  return std::move(raster).into_picture();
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

/// The slow twin: what a plane should hold for a pixel, in levels, before rounding.
double textbook_level(PixelFormat format, int plane, int x, int y, const std::function<Srgb(int, int)>& colour) {
  if (format == PixelFormat::gbr16) return 65535 * std::array{colour(x, y).y, colour(x, y).z, colour(x, y).x}[plane];
  const int rows = format == PixelFormat::yuv422_10 ? 1 : 2;
  Srgb mean;
  for (int i = 0; i < 2 * rows; ++i) mean = mean + colour(x / 2 * 2 + i % 2, y / rows * rows + i / 2) * (0.5 / rows);
  const auto [red, green, blue] = plane == 0 ? colour(x, y) : mean;
  const double luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  return (format == PixelFormat::yuv420 ? 1 : 4) *
         std::array{16 + 219 * luma, 128 + 224 * (blue - luma) / 1.8556, 128 + 224 * (red - luma) / 1.5748}[plane];
}

TEST(Quantise, FillsAnEncodersPlanesAsTheTextbookDoes) {
  const Size size{150, 38};
  const auto colour = [](int x, int y) {
    return Srgb{(x * 37 + y) % 101 / 100.0, (x + y * 13) % 67 / 66.0, x * y % 53 / 52.0};
  };
  const LinearImage light = changing_blocks(image_of([](int, int) { return 0; }), [&](Block& block) {
    for (int i = 0; i < block.rect.width * block.rect.height; ++i) {
      const int x = i % block.rect.width;
      const int y = i / block.rect.width;
      const auto [red, green, blue] = to_linear(colour(block.rect.x + x, block.rect.y + y));
      for (int channel = 0; const double value : {red, green, blue})
        block.row(channel++, y)[x] = static_cast<float>(value);
    }
  });
  for_each_target([&] {
    for (const PixelFormat format :
         {PixelFormat::gbr16, PixelFormat::yuv420, PixelFormat::yuv420_10, PixelFormat::yuv422_10}) {
      Raster raster(format, all_of(size));
      quantise(light, all_of(size), false, raster);
      for (int i = 0; i < 3 * size.width * size.height; ++i) {
        const int x = i / 3 % size.width;
        const int y = i / 3 / size.width;
        std::uint16_t level = *raster.at(i % 3, x, y);
        if (format != PixelFormat::yuv420) std::memcpy(&level, raster.at(i % 3, x, y), sizeof level);
        ASSERT_NEAR(level, textbook_level(format, i % 3, x, y, colour), 0.7)
            << "plane " << i % 3 << " at " << x << ", " << y;
      }
    }
  });
}

TEST(Quantise, DithersLumaAndLeavesBlackAlone) {
  Raster raster(PixelFormat::yuv420, {0, 0, 128, 64});
  quantise(image_of([](int x, int) { return x < 64 ? to_linear(Srgb{100.5 / 219}).x : 0; }), {0, 0, 128, 64}, true,
           raster);
  double sum = 0;
  for (int i = 0; i < 64 * 64; ++i) {
    const int x = i % 64;
    const int y = i / 64;
    sum += *raster.at(0, x, y);
    ASSERT_EQ(*raster.at(0, 64 + x, y), 16);
    ASSERT_EQ(*raster.at(1, x, y), 128);
  }
  EXPECT_NEAR(sum / (64 * 64), 116.5, 0.05);
}

}  // namespace
}  // namespace mandelreel::testing
