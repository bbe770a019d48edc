#include <fmt/format.h>

#include "fractal/formula/named_steps.h"
#include "scene/format/formula_value.h"
#include "scene/format/looks.h"
#include "support/places.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

TEST(Stretch, CostsTheAnalyticKernelLittleMore) {
  const View plain = boundary_view({}, 40, 3);
  View stretched = plain;
  stretched.stretch = {1.06, 20};
  EXPECT_LT(static_cast<double>(Sampled({}, stretched, 20'000).effort.steps),
            1.15 * static_cast<double>(Sampled({}, plain, 20'000).effort.steps));
}

TEST(Stretch, DrawsThePlaneOutAlongItsAngle) {
  const Matrix to_plane = Stretch{4, 30}.to_plane();
  EXPECT_LT(abs(to_plane(turn(30)) - turn(30) * 0.5), 1e-12);
  EXPECT_LT(abs(to_plane(turn(120)) - turn(120) * 2), 1e-12);
  EXPECT_LT(mismatch(Stretch::of(to_plane * Matrix::of({3, 1})), {4, 30}), 1e-9);
  EXPECT_LT(mismatch(between({1e6, 10}, {1e4, 10}, 0.5), {1e5, 10}), 1e-6);
}

TEST(Stretch, AnimatesByItsLogarithmAndItsAngle) {
  const Shot scene = shot_of(
      "keyframes: [{ease: linear}, {time: 2, stretch: {factor: 9, angle: 40}, ease: linear}, {time: 4, stretch: "
      "{factor: 9, angle: 80}}]");
  const Timeline timeline(scene);
  EXPECT_LT(mismatch(timeline.at(1).view.stretch, {3, 40}), 1e-9);
  EXPECT_LT(mismatch(timeline.at(3).view.stretch, {9, 60}), 1e-9);
}

TEST(Stretch, FramesFromTilesMatchDirectOnesWhileItChanges) {
  const std::string text = fmt::format(R"(video: {{size: 96x64, fps: 20, motion_blur: 0}}
colouring: {{cycle: 300, relief: 0.5}}
fractal: {{iterations: 500}}
keyframes: [{{centre: {}, zoom: 30, stretch: {{factor: 2, angle: 20}}}}, {{time: 2, zoom: 60, stretch: {{factor: 5, angle: 50}}}}])",
                                       seahorse);
  TestFilm tiled(text);
  TestFilm direct(text, {.direct = true});
  const std::vector<Picture> frames = tiled.all();
  for (const std::int64_t frame : {0, 13, 22, 39}) EXPECT_GT(psnr(frames[frame], direct.frame(frame)), 27) << frame;
  EXPECT_LT(tiled.tiles.work().effort.samples, 40 * direct.tiles.work().effort.samples / 4);
  EXPECT_TRUE(same_pixels(TestFilm(text).frame(22), frames[22]));
}

TEST(Stretch, AutomaticOneIsSmoothAndMakesTheDerivativeConformal) {
  const std::string place =
      "centre: [-1.939974858704598622717653847018167050885779075, -0.00119716141570012717802412988272794623070942673]";
  const Shot scene =
      shot_of("fractal: {formula: burning-ship}\nkeyframes: [{stretch: auto, ease: linear}, {time: 120, zoom: 1e36, " +
              place + "}]");
  const Timeline timeline(scene);
  EXPECT_TRUE(timeline.at(0).view.stretch.is_none());
  double greatest = 1;
  for (int tenth = 0; tenth < 1200; ++tenth) {
    const Stretch now = timeline.at(tenth / 10.0).view.stretch;
    EXPECT_LT(mismatch(now, timeline.at((tenth + 1) / 10.0).view.stretch), 0.08) << tenth;
    greatest = std::max(greatest, now.factor);
  }
  EXPECT_GT(greatest, 2);
  // With no skew, slopes point every way alike.
  const auto bias = [&](const View& view) {
    const Sampled tile(scene.fractal.formula(), view, 5000);
    Complex sum;
    for (std::size_t i = 0; i < tile_area; ++i) {
      const Complex slope{tile.samples->slope_x[i], tile.samples->slope_y[i]};
      sum = sum + slope * slope;
    }
    return abs(sum) / tile_area;
  };
  const View end = timeline.at(120).view;
  EXPECT_LT(bias(end), bias({end.centre, end.zoom}));
}

TEST(Formulas, AreReadAndWrittenAlike) {
  for (const char* text : {"burning-ship", "[celtic, {name: mandelbrot, repeat: 3}]",
                           "[{name: tricorn, power: 2}, buffalo]", "{before: [neg-y], after: [neg-x, neg-y]}"}) {
    EXPECT_EQ(
        formula_text(
            shot_of(fmt::format("fractal: {{formula: {}, power: 3}}\nkeyframes: [{{}}]", text)).fractal.formula()),
        text);
  }
  EXPECT_FALSE(shot_of("fractal: {formula: [mandelbrot, Mandelbrot]}\nkeyframes: [{}]").fractal.as<Folded>());
  EXPECT_EQ(shot_of("fractal: {formula: tricorn, julia: true}\nkeyframes: [{}]").keyframes[0].view.centre, Point{});
  EXPECT_LT(abs(shot_of("fractal: {formula: burning-ship}\nkeyframes: [{}]").keyframes[0].view.centre.narrow() -
                Complex{-0.45, -0.5}),
            0.2);
}

TEST(Formulas, MistakesAreLocated) {
  std::string seventeen = "[celtic";
  for (int i = 1; i < 17; ++i) seventeen += ", celtic";
  for (const auto& [formula, message] : std::initializer_list<std::pair<std::string, const char*>>{
           {"burning-shop", ":2:12: .*did you mean 'burning-ship'"},
           {"[]", ":2:12: .*empty"},
           {"[{name: perpendicular-ship, power: 3}]", ":2:20: .*has no power 3"},
           {seventeen + ']', ":2:141: .*at most 16"},
           {"[{name: celtic, repeat: 200}, {name: buffalo, repeat: 200}]", "at most 256 steps"},
           {"[{power: 3}]", "'name' is missing"}}) {
    EXPECT_THAT(refusal_of([text = formula] { film_of("fractal:\n  formula: " + text + "\nkeyframes: [{}]"); }),
                ContainsRegex(message));
  }
}

TEST(Formulas, TakeEveryLook) {
  for (const Look& look : looks()) {
    TestFilm set(
        fmt::format("fractal: {{formula: burning-ship}}\ncolouring: {{look: {}}}\nkeyframes: [{{centre: [-1.76, "
                    "-0.03], zoom: 40}}]",
                    look.name));
    const Picture picture = set.still(0, {48, 32});
    EXPECT_LT(psnr(picture, Picture(picture.size, 8)), 30) << look.name;
    EXPECT_GT(psnr(picture, shrunk(set.still(0, {96, 64}), 2)), 20) << look.name;
  }
}

}  // namespace
}  // namespace mandelreel::testing
