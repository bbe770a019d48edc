#include "scene/format/looks.h"

#include <fmt/format.h>

#include <set>

#include "jobs/checkpoint/fingerprint.h"
#include "render/output/frame_renderer.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

double flatness(const Picture& picture) {
  Picture mean(picture.size, 8);
  mean.fill(all_of(mean.size), shrunk(picture, picture.size.height).get(0, 0));
  return psnr(picture, mean);
}

TEST(QualityOfLooks, HoldsAtEveryDepthAndSize) {
  for (const Look& look : looks()) {
    for (const char* view : {"{}", "{centre: [0, 1], zoom: 1e1000}"}) {
      TestFilm set(fmt::format("colouring: {{look: {}}}\nkeyframes: [{}]", look.name, view));
      const Picture picture = set.still(0, {128, 72});
      EXPECT_LT(flatness(picture), 21) << look.name << view;
      EXPECT_GT(psnr(picture, shrunk(set.still(0, {256, 144}), 2)), 24) << look.name << view;
    }
  }
}

TEST(Methods, KeepDetailAtDepthAndAgreeBetweenTilesAndStills) {
  for (const char* method : {"angle", "slope", "trap", "trap, shape: ring", "trap, shape: point"}) {
    TestFilm set(
        fmt::format("video: {{size: 96x54, fps: 2}}\ncolouring: {{method: {}, outline: 0, relief: 0}}\n"
                    "keyframes: [{{centre: [0, 1], zoom: 1e100, rotation: 70}}, {{time: 1, zoom: 2e100}}]",
                    method));
    EXPECT_LT(flatness(set.frame(0)), 24) << method;
    EXPECT_GT(psnr(set.frame(0), set.still(0, {96, 54})), 25) << method;
  }
}

TEST(FieldLines, HaveNoSeamsBetweenCounts) {
  for (const char* keys : {"fractal: {power: 2}\ncolouring: {pace: 1.3, ", "fractal: {power: 3}\ncolouring: {"}) {
    TestFilm set(
        std::string(keys) +
        "method: angle, palette: [black, white], outline: 0, relief: 0}\nkeyframes: [{centre: [1.6, 1.2], zoom: 3}]");
    const Picture picture = set.still(0, {600, 600});
    EXPECT_LT(flatness(picture), 16);
    for (int y = 0; y < 600; y += 7) {
      for (int x = 1; x < 600; ++x) ASSERT_NEAR(picture.get(x, y).y, picture.get(x - 1, y).y, 0.15) << x << ' ' << y;
    }
  }
}

TEST(Interior, IsColouredByItsPeriod) {
  TestFilm set(
      "colouring: {interior: {method: period, palette: [red, lime, blue], blend: step}}\nkeyframes: [{centre: [-0.5, "
      "0], zoom: 4}]");
  const Picture picture = set.still(0, {128, 64});
  EXPECT_GT(picture.get(90, 32).x, 0.99);
  EXPECT_GT(picture.get(32, 32).y, 0.99);
}

TEST(Glow, IsTheSameAtEverySizeAndInBands) {
  const std::string text =
      "video: {size: 640x384, duration: 1}\ncolouring: {glow: 1, brightness: 0.8}\nkeyframes: [{}]";
  TestFilm set(text);
  const Picture large = set.still(0, {640, 384});
  EXPECT_GT(large.get(330, 145).y, 0.1) << "light should bleed into the set";
  EXPECT_GT(psnr(set.still(0, {160, 96}), shrunk(large, 4)), 33);
  EXPECT_TRUE(same_pixels(TestFilm(text, {}, 1 << 20).frame(0), set.frame(0)));
  EXPECT_TRUE(same_pixels(FrameRenderer(set.references, {}, 1 << 20).picture(set.plan.still({0, {640, 384}})), large));
}

TEST(Looks, FadeSmoothlyFromEachToTheNext) {
  const auto scene = [](std::string_view from, std::string_view to) {
    return fmt::format(
        "fractal: {{iterations: 300}}\nkeyframes: [{{centre: [-0.7, 0.3], zoom: 9, look: {}, ease: linear}}, {{time: "
        "1, look: {}}}]",
        from, to);
  };
  for (std::size_t i = 1; i < looks().size(); ++i) {
    SCOPED_TRACE(looks()[i].name);
    TestFilm set(scene(looks()[i - 1].name, looks()[i].name));
    const auto at = [&](double time) { return set.still(time, {32, 32}); };
    EXPECT_GT(psnr(at(1), TestFilm(scene(looks()[i].name, looks()[i].name)).still(0, {32, 32})), 40);
    for (const double time : {0.0, 0.4999, 0.9998}) EXPECT_GT(psnr(at(time), at(time + 0.0002)), 38) << time;
  }
}

TEST(Pace, ChangesWithoutSpinningThePalette) {
  TestFilm set("colouring: {cycle: 3}\nkeyframes: [{centre: [0, 1], zoom: 1e100, ease: linear}, {time: 1, pace: 2}]");
  const double median = set.plan.survey().median(0, 0.5);
  const auto turns = [&](double time) {
    const ColourMap colour_map = set.plan.material(set.plan.timeline().at(time)).base;
    return colour_map.per_count * median + colour_map.phase_shift;
  };
  EXPECT_NEAR(turns(0.99), turns(0.01), 0.5);
  EXPECT_NEAR(std::remainder(turns(1) - turns(0.9999), 1.0), 0, 1e-3);
}

TEST(Looks, AreInTheFingerprint) {
  std::set<std::string> fingerprints;
  const std::array changes{"",
                           "pace: 2",
                           "gloss: 1",
                           "glow: 1",
                           "brightness: 2",
                           "method: trap",
                           "method: trap, shape: ring",
                           "layers: [{}]",
                           "layers: [{mode: add}]",
                           "layers: [{opacity: 0}]",
                           "layers: [{palette: ice}]",
                           "interior: {}",
                           "interior: {method: period}",
                           "dust: keep"};
  for (const char* change : changes)
    fingerprints.insert(fingerprint_of(film_of(fmt::format("keyframes: [{{{}}}]", change)), false, {}));
  EXPECT_EQ(fingerprints.size(), changes.size());
}

}  // namespace
}  // namespace mandelreel::testing
