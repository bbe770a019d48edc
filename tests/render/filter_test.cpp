#include <fmt/format.h>

#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

TEST(Filter, KeepsAPlainPicturePlainUpToItsEdges) {
  for (const char* quality : {"standard", "high", "master"}) {
    for (const char* more : {"", ", projection: 360"}) {
      TestFilm set(
          fmt::format("video: {{size: 64x32, fps: 2, quality: {}{}}}\ncolouring: {{palette: [teal], interior: teal, "
                      "outline: 0, relief: 0}}\n"
                      "keyframes: [{{zoom: 1}}, {{time: 1, zoom: 3}}, {{time: 2, zoom: 5, rotation: 50}}]",
                      quality, more));
      Picture plain({64, 32}, 8);
      plain.fill(all_of(plain.size), srgb_bytes(0, 128, 128));
      for (const Picture& frame : set.all()) EXPECT_GT(psnr(frame, plain), 60) << quality << more;
      EXPECT_GT(psnr(set.still(0, plain.size), plain), 60) << quality << more;
    }
  }
}

/// How much frames flicker: the mean square of each pixel's second difference in time.
double flicker_of(const std::vector<Picture>& frames) {
  double sum = 0;
  const Size size = frames.front().size;
  for (std::size_t i = 1; i + 1 < frames.size(); ++i) {
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x)
        sum += std::pow(frames[i - 1].get(x, y).y - 2 * frames[i].get(x, y).y + frames[i + 1].get(x, y).y, 2);
    }
  }
  return sum;
}

TEST(Filter, ShimmersLessThanABoxInEveryCamera) {
  for (const auto& [video, first] :
       {std::pair{"", ""}, {"", "rotation: 30"}, {"projection: 360", ""}, {"", "tilt: 50, height: 1"}}) {
    const auto flicker = [video = video, first = first](const char* filter) {
      return flicker_of(
          TestFilm(fmt::format("video: {{size: 128x64, fps: 12, filter: {}, {}}}\n"
                               "keyframes: [{{centre: {}, zoom: 1e7, ease: linear, {}}}, {{time: 1, zoom: 1.1e7}}]",
                               filter, video, seahorse, first))
              .all());
    };
    EXPECT_LT(flicker("auto"), 0.85 * flicker("box")) << video << first;
  }
}

TEST(Filter, OfEarlierWorkIsTheBox) {
  const auto text = [](const char* filter) {
    return dive_text(fmt::format("video: {{size: 64x36, filter: {}}}", filter), 1);
  };
  const Picture box = TestFilm(text("box")).frame(20);
  EXPECT_TRUE(same_pixels(TestFilm(text("auto"), {.released_filter = true}).frame(20), box));
  EXPECT_FALSE(same_pixels(TestFilm(text("auto")).frame(20), box));
}

TEST(MotionBlur, OverTerrainIsNearTheMeanOfManyMoments) {
  const auto text = [](int fps, int shutter) {
    return fmt::format(
        "video: {{size: 128x72, fps: {}, motion_blur: {}}}\ncolouring: {{height: 0.3}}\n"
        "keyframes: [{{centre: [-0.7453, 0.1127], zoom: 300, tilt: 60, ease: linear}},\n"
        " {{time: 1, centre: [-0.7433, 0.1137], zoom: 600, rotation: 60}}]",
        fps, shutter);
  };
  const std::vector<Picture> moments = TestFilm(text(90, 0)).frames({41, 50});
  Picture mean({128, 72}, 8);
  for (int i = 0; i < 128 * 72; ++i) {
    Linear sum;
    for (const Picture& moment : moments) sum = sum + to_linear(moment.get(i % 128, i / 128));
    mean.set(i % 128, i / 128, to_srgb(sum * (1.0 / 9)));
  }
  EXPECT_GT(psnr(TestFilm(text(10, 1)).frame(5), mean), psnr(moments[4], mean) + 6);
  EXPECT_TRUE(same_pixels(TestFilm(text(10, 1), {.released_filter = true}).frame(5),
                          TestFilm(text(10, 0), {.released_filter = true}).frame(5)));
}

}  // namespace
}  // namespace mandelreel::testing
