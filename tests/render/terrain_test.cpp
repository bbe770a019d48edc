#include <fmt/format.h>

#include "render/film/screen.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"
#include "support/dives.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {

namespace {

using ::testing::HasSubstr;

constexpr std::string_view solid_ground = "height: 1, shadows: 0.7, fog: 0.5, terrain: cliffs";

std::string flight_text(double tilt, std::string_view ground = solid_ground, std::string_view size = "160x90") {
  return fmt::format(
      "video: {{size: {}}}\ncolouring: {{{}}}\nkeyframes:\n"
      "  - {{centre: [-0.77568377, 0.13646737], zoom: 300, tilt: {}, rotation: 20, ease: linear}}\n"
      "  - {{time: 2, zoom: 1200}}",
      size, ground, tilt);
}

double mean_step(const Picture& a, const Picture& b) { return std::pow(10, -psnr(a, b) / 20); }

TEST(Terrain, PutsEachPixelWhereTheManualSays) {
  const Size size{48, 27};
  const std::vector<double> counts =
      TestFilm("fractal: {iterations: 60}\nkeyframes: [{zoom: 1.5, tilt: 80}]", {.counts_only = true}).counts(0, size);
  const Complex angle = turn(80);
  int inside = 0;
  int wrong = 0;
  for (int i = 0; i < size.width * size.height; ++i) {
    const int row = i / size.width;
    const double u = (i % size.width + 0.5 - 24) / 27;
    const double v = (13.5 - row - 0.5) / 27;
    const double descent = 1.6 * angle.re - v * angle.im;
    if (descent <= 0) {
      EXPECT_TRUE(std::isnan(counts[i]));
    }
    if (descent < 0.02) continue;
    const Complex c = Complex{-0.5, 0} + Complex{u * angle.re, v} * (1.6 / descent * 4 / 1.5);
    Complex z;
    for (int n = 0; n < 60 && norm(z) < 1e6; ++n) z = z * z + c;
    inside += norm(z) < 1e6 ? 1 : 0;
    wrong += (norm(z) < 1e6) != std::isinf(counts[i]) ? 1 : 0;
  }
  EXPECT_GT(inside, 20);
  EXPECT_LE(wrong, 1);
}

// The slices against the rays that `counts` follows one by one. With a black and white palette, both say where the
// count is even.
TEST(Terrain, SlicesShowWhatRaysMeet) {
  for (const auto& [tilt, bank, size] :
       {std::tuple{0, 0, Size{97, 61}}, {12, 0, {61, 97}}, {55, 0, {120, 64}}, {55, 15, {121, 64}}}) {
    const std::string text = replace_all(
        flight_text(
            tilt, "height: 1, terrain: cliffs, palette: [black, white], blend: step, cycle: 24, outline: 0, relief: 0"),
        "tilt:", fmt::format("bank: {}, tilt:", bank));
    const std::vector<double> counts = TestFilm(text, {.counts_only = true}).counts(0, size);
    for_each_target([&, size = size, tilt = tilt] {
      const Picture picture = TestFilm(text).still(0, size);
      int clear = 0;
      int wrong = 0;
      for (int i = size.width; i + size.width < std::ssize(counts); ++i) {
        // Only where neighbours are near in count is the pixel one colour.
        const auto alike = [&](int step) {
          return std::abs(counts[i + step] - counts[i]) < 1.5 && std::abs(counts[i - step] - counts[i]) < 1.5;
        };
        if (!alike(1) || !alike(size.width) || std::abs(std::remainder(counts[i], 12)) < 1.5) continue;
        ++clear;
        wrong += (picture.get(i % size.width, i / size.width).y > 0.3) != (std::fmod(counts[i], 24) > 12) ? 1 : 0;
      }
      EXPECT_GT(clear, 1000);
      EXPECT_LT(wrong, clear / 200) << tilt;
    });
  }
}

TEST(Terrain, BanksTheHorizonWithItsMarksAndWithNoJump) {
  const Size size{160, 90};
  const auto text = [](double bank) { return fmt::format("keyframes: [{{zoom: 1.5, tilt: 82, bank: {}}}]", bank); };
  const std::vector<double> counts = TestFilm(text(10), {.counts_only = true}).counts(0, size);
  const auto sky_rows = [&](int x) {
    int rows = 0;
    while (std::isnan(counts[rows * size.width + x])) ++rows;
    return rows;
  };
  EXPECT_NEAR(sky_rows(0) - sky_rows(159), 159 * turn(10).im / turn(10).re, 1);

  const Shot shot = shot_of(text(10));
  const Complex right = Screen(Timeline(shot).at(0), size, false).pixel({0.5, 0}).value();
  EXPECT_LT(abs(right - Complex{80, 45} - turn(-10) * 45.0), 1e-9);

  for_each_target([&] { EXPECT_GT(psnr(TestFilm(text(0)).still(0, size), TestFilm(text(0.001)).still(0, size)), 45); });
  EXPECT_THAT(film_of("keyframes: [{bank: 5}]").warnings.at(0), HasSubstr("no horizon"));
}

TEST(Terrain, CoversEveryPixelAtAnyTiltAndSize) {
  // Inside the set with no fog, any gap would show the sky.
  for (const double tilt : {1.0, 9.0, 17.3, 40.0, 66.0}) {
    for (const Size size : {Size{1, 1}, Size{33, 33}, Size{200, 21}, Size{131, 74}}) {
      const Picture picture =
          TestFilm(fmt::format("fractal: {{iterations: 50}}\nkeyframes: [{{centre: [-0.1, 0], zoom: 4000, tilt: {}}}]",
                               tilt))
              .still(0, size);
      double brightest = 0;
      for (int i = 0; i < size.width * size.height; ++i)
        brightest = std::max(brightest, picture.get(i % size.width, i / size.width).z);
      EXPECT_LT(brightest, 0.01) << tilt << ' ' << size.width;
    }
  }
}

TEST(Terrain, FramesDependOnTheSceneAloneAndNotOnMemory) {
  for (const double tilt : {0.5, 10.0, 60.0, 85.0}) {
    const std::string text = flight_text(tilt, tilt < 1 ? "" : solid_ground);
    const Picture in_a_run = TestFilm(text).frames({20, 27}).back();
    EXPECT_TRUE(same_pixels(TestFilm(text).frame(26), in_a_run)) << tilt;
    EXPECT_TRUE(same_pixels(TestFilm(text, {}, 1 << 20).frame(26), in_a_run)) << tilt;
  }
}

TEST(Terrain, FliesSteadilyAndReusesItsTiles) {
  TestFilm film(flight_text(60));
  const std::vector<Picture> frames = film.all();
  for (std::size_t i = 2; i < frames.size(); ++i)
    EXPECT_NEAR(mean_step(frames[i - 1], frames[i]) / mean_step(frames[i - 2], frames[i - 1]), 1, 0.1) << i;
  TestFilm single(flight_text(60));
  single.frame(0);
  EXPECT_LT(film.tiles.work().shaded, 4 * single.tiles.work().shaded);
}

TEST(Terrain, LeansFromTheFlatPictureWithNoJump) {
  const std::string head =
      "video: {size: 160x90}\nkeyframes:\n  - {centre: [-0.77568377, 0.13646737], zoom: 300, ease: in}\n";
  const std::vector<Picture> frames =
      TestFilm(head + fmt::format("  - {{time: 2, tilt: 40, {}}}", solid_ground)).frames({0, 24});
  EXPECT_TRUE(same_pixels(frames[0], TestFilm(head + "  - {time: 2}").frame(0)));
  EXPECT_GT(psnr(frames[0], frames[1]), 45);
  for (std::size_t i = 1; i + 1 < frames.size(); ++i)
    EXPECT_LT(mean_step(frames[i - 1], frames[i]), 1.5 * mean_step(frames[frames.size() - 2], frames.back())) << i;
}

TEST(Terrain, HasShadowsOnlyAwayFromTheSunAndLooksAlikeAtAnySize) {
  const auto home = [](double shadows, Size size) {
    return TestFilm(fmt::format(
                        "colouring: {{palette: [gray], height: 2, shadows: {}, light: 90}}\nkeyframes: [{{zoom: 0.8}}]",
                        shadows))
        .still(0, size);
  };
  const Picture open = home(0, {100, 100});
  const Picture shaded = home(1, {100, 100});
  EXPECT_LT(shaded.get(55, 76).y, 0.85 * open.get(55, 76).y);
  EXPECT_NEAR(shaded.get(55, 15).y, open.get(55, 15).y, 0.04);
  EXPECT_GT(psnr(shaded, shrunk(home(1, {400, 400}), 4)), 30);
}

TEST(Terrain, ClosesALoop) {
  TestFilm film(loop_scene(find_endless_zoom(point("-0.7757", "0.1365"), {}), {.duration = 2, .terrain = true}));
  EXPECT_GT(psnr(film.still(0, {160, 90}), film.still(2, {160, 90})), 30);
}

TEST(Terrain, IsKeptByLooksAndCarriedScenesAndRefusedWhereItCannotWork) {
  const Shot scene = shot_of(portable_scene(parse_scene(flight_text(50), "a.yaml", {Override::of_look("neon")})));
  EXPECT_EQ(scene.keyframes.back().tilt, 50);
  EXPECT_EQ(scene.keyframes.back().colouring.terrain.fog, 0.5);
  EXPECT_EQ(scene.keyframes.back().colouring.terrain.profile, (ProfileMix{0, 1, 0}));
  EXPECT_THAT(refusal_of([] { film_of("video: {projection: 360}\nkeyframes: [{tilt: 9}]"); }),
              HasSubstr("takes no tilt"));
  EXPECT_THAT(refusal_of([] { film_of("fractal: {formula: buddhabrot}\nkeyframes: [{tilt: 9}]"); }),
              HasSubstr("means nothing"));
  EXPECT_THAT(refusal_of([] { film_of("keyframes: [{tilt: 86}]"); }), HasSubstr("85"));
}

TEST(Terrain, NewFlightsSkimBankAndLookDownAtEachLandmark) {
  const Film scene = film_of(route_scene("needle,minibrot,seahorses,julia", {.terrain = true}));
  const double cruising = std::ranges::max(scene.all_keyframes(), {}, &Keyframe::tilt).tilt;
  EXPECT_GT(cruising, 73);
  EXPECT_TRUE(std::ranges::any_of(scene.all_keyframes(), [](const Keyframe& key) { return key.bank != 0; }));
  for (const Keyframe& key : scene.landmarks()) EXPECT_LT(key.tilt, cruising - 15);
}

}  // namespace

}  // namespace mandelreel::testing
