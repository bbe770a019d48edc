#include <fmt/format.h>

#include "base/threads/parallel.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

TEST(Frames, PutTheImaginaryAxisUpAndTurnAnticlockwise) {
  // The cardioid lies below and to the left of this centre.
  const auto inside = [](const std::string& video, const std::string& key) {
    TestFilm set(fmt::format("video: {{{}}}\nkeyframes: [{{centre: [0.45, 0.6], zoom: 2.5, {}}}]", video, key));
    std::string corners;
    for (const double count : set.counts(0, {2, 2})) corners += std::isinf(count) ? '#' : '.';
    return corners;
  };
  EXPECT_EQ(inside("", ""), "..#.");
  EXPECT_EQ(inside("", "rotation: 90"), "...#");
  EXPECT_EQ(inside("flip: true", ""), "#...");
  EXPECT_EQ(inside("flip: true", "rotation: 90"), "..#.");
}

TEST(Frames, AreFourOverZoomAlongTheirShortSide) {
  TestFilm set("keyframes: [{centre: [0, 0], zoom: 0.004}]");
  // Far out, the smooth count of c is 2 − log2(ln |c|).
  EXPECT_NEAR(set.counts(0, {4, 2})[0], 2 - std::log2(std::log(std::hypot(750, 250))), 1e-3);
  EXPECT_NEAR(set.counts(0, {2, 4})[0], 2 - std::log2(std::log(std::hypot(250, 750))), 1e-3);
}

TEST(Frames, DependOnlyOnTheScene) {
  const std::string text = tour("size: 150x100");
  std::vector<Picture> expected;
  with_threads(1, [&] { expected = TestFilm(text).all(); });
  std::vector<Picture> starved;
  with_threads(5, [&] { starved = TestFilm(text, {}, 12 * tile_bytes(basic_channels, TileFormat::compact)).all(); });
  TestFilm backwards(text);
  for (std::size_t i = expected.size(); i-- > 0;) {
    EXPECT_TRUE(same_pixels(starved[i], expected[i])) << i;
    EXPECT_TRUE(same_pixels(backwards.frame(static_cast<std::int64_t>(i)), expected[i])) << i;
  }
}

TEST(Frames, AgreeOnEverySimdTarget) {
  const Picture expected = TestFilm(tour("size: 96x54")).frame(15);
  for_each_target([&] { EXPECT_GT(psnr(TestFilm(tour("size: 96x54")).frame(15), expected), 55); });
}

TEST(Quality, RisesWithEachStep) {
  const auto text = [](const char* quality) {
    return dive_text(fmt::format("video: {{size: 64x36, quality: {}}}", quality), 1, "1.2e4", "2e4");
  };
  const Picture truth = shrunk(TestFilm(text("master")).still(0, {192, 108}), 3);
  double last = 0;
  for (const char* quality : {"draft", "standard", "high", "master"}) {
    const double score = psnr(TestFilm(text(quality)).frame(0), truth);
    EXPECT_GT(score, last + 1.5) << quality;
    last = score;
  }
}

TEST(Frames, AreTheSameAloneAsInABatch) {
  for (const char* more : {"", "rotation: 9", "offset: 0.4, rotation: -3", "palette: ice"}) {
    const std::string text =
        fmt::format(R"(video: {{size: 200x72, fps: 40, overlay: zoom, fade: [0.1, 0], motion_blur: 0}}
keyframes: [{{centre: {}, zoom: 1.3e4, ease: linear}}, {{time: 0.5, zoom: 1.9e4, {}}}])",
                    seahorse, more);
    const std::vector<Picture> together = TestFilm(text).all();
    TestFilm alone(text);
    for (std::size_t i = 0; i < together.size(); i += 3)
      EXPECT_TRUE(same_pixels(alone.frame(static_cast<std::int64_t>(i)), together[i])) << more << ", frame " << i;
  }
}

// In 16 bits, tiles keep exact colours and are lit afresh in each frame.
TEST(Frames, FromBakedAndIndexedTilesMatchExactOnes) {
  for (const char* more : {"", "rotation: 20", "offset: -0.7", "palette: ice, interior: red, rotation: 180"}) {
    for (const char* method : {"smooth", "stripes"}) {
      const auto frame = [&](int bits) {
        return TestFilm(
                   fmt::format("video: {{size: 96x54, bits: {}}}\ncolouring: {{method: {}}}\nkeyframes: [{{centre: "
                               "[-0.75, 0.1], zoom: 20}}, {{time: 3, zoom: 40, {}}}]",
                               bits, method, more))
            .frame(52);
      };
      const Picture exact = frame(16);
      for_each_target([&] { EXPECT_GT(psnr(frame(8), exact), 52) << method << ", " << more; });
    }
  }
}

TEST(Frames, MixTheirShadesToWithinALevelOfTheMomentsOwn) {
  const std::string head =
      "video: {size: 96x54, fps: 5, duration: 40, motion_blur: 0}\nfractal: {iterations: 500}\ncolouring: {cycle: "
      "60}\n";
  TestFilm mixed(head +
                 "keyframes: [{centre: [-0.75, 0.1], zoom: 20, ease: linear}, {time: 40, zoom: 150, rotation: 95}]");
  for (const std::int64_t frame : {25, 75, 125, 175}) {
    const FrameSpec spec = mixed.film.frame(frame);
    ASSERT_NEAR(shading_blend_at(mixed.plan.timeline(), spec.moment, mixed.plan.shot().video.fps).later_share, 0.5,
                0.01);
    TestFilm held(head + fmt::format("keyframes: [{{centre: [-0.75, 0.1], zoom: {}, rotation: {}}}]",
                                     spec.moment.view.zoom.narrow(), spec.moment.view.rotation));
    EXPECT_GT(psnr(mixed.frame(frame), held.frame(0)), 48) << frame;
  }
}

TEST(Frames, KeepAFlatColourExactly) {
  const Picture picture = TestFilm(
                              "video: {size: 64x64}\ncolouring: {interior: '#fb7d21'}\nkeyframes: [{centre: [0, 0], "
                              "zoom: 90}, {time: 1, zoom: 99}]")
                              .frame(9);
  Picture flat(picture.size, 8);
  flat.fill(all_of(flat.size), srgb_bytes(0xfb, 0x7d, 0x21));
  EXPECT_TRUE(same_pixels(picture, flat));
}

}  // namespace
}  // namespace mandelreel::testing
