#include <fmt/format.h>

#include <set>

#include "jobs/export/warnings.h"
#include "render/film/workload.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

TEST(ShotPlan, RendersDirectlyWhereThatIsCheaper) {
  const TestFilm set(
      "video: {size: 96x54, fps: 10}\nkeyframes: [{centre: [0, 1]}, {time: 1, zoom: 4}, {time: 2, zoom: 1e20}]");
  EXPECT_FALSE(set.film.frame(5).tiles().layers[0].grid->extent);
  EXPECT_TRUE(set.film.frame(15).tiles().layers[0].grid->extent);
}

TEST(ShotPlan, BlursOnlyFastMovesUnlessTold) {
  const auto streak = [](const char* video, const char* to) {
    return TestFilm(dive_text(video, 1, "1", to)).film.frame(15).blur.length({1920, 1080});
  };
  EXPECT_EQ(streak("", "2"), 0);
  EXPECT_GT(streak("", "64"), 40);
  EXPECT_EQ(streak("video: {motion_blur: 0}", "64"), 0);
  EXPECT_NEAR(streak("video: {motion_blur: 1}", "2"), std::hypot(960, 540) * std::numbers::ln2 / 30, 0.01);
}

TEST(ShotPlan, SharesOneReferenceAlongADive) {
  const TestFilm set(
      "keyframes: [{}, {time: 1, centre: [0, 1], zoom: 1e20}, {time: 2, zoom: 1e90}, {time: 3, zoom: 1e30}]");
  for (const double time : {0.9, 1.5, 2.9})
    EXPECT_EQ(set.plan.reference_key(set.plan.timeline().at(time)), set.plan.reference_key(set.plan.timeline().at(2)));
}

TEST(Split, FollowsTheCostAndLeavesNoPartEmpty) {
  const TestFilm film("keyframes: [{centre: [0, 1]}, {time: 10}, {time: 20, zoom: 1e25}]");
  const Workload workload(film.film);
  const FrameRange whole{0, 600};
  EXPECT_GT(workload.part(whole, 0, 2).count(), 330);
  EXPECT_NEAR(workload.cost(workload.part(whole, 0, 2)) / workload.cost(whole), 0.5, 0.02);
  for (const std::int64_t count : {7, 64, 599, 600}) {
    std::int64_t covered = 0;
    for (std::int64_t i = 0; i < count; ++i) {
      const FrameRange part = workload.part(whole, i, count);
      ASSERT_EQ(part.first, std::exchange(covered, part.end));
      ASSERT_GT(part.count(), 0);
    }
    EXPECT_EQ(covered, 600);
  }
}

TEST(Split, IsTheSameOnEveryTarget) {
  for (const char* fractal : {"fractal: {iterations: 3000}", "fractal: {iterations: 3000}\ncolouring: {cycle: 100}",
                              "fractal: {iterations: 300, power: 3}\ncolouring: {cycle: 100}"}) {
    const Film scene = film_of(dive_text(fractal, 2, "1", "1e13"));
    std::set<std::vector<double>> outcomes;
    for_each_target([&] {
      ReferenceCache references;
      const FilmPlan plan(scene,
                          {.least = SurveyDetail::sketch, .most = SurveyDetail::sketch, .deterministic_survey = true},
                          references, {});
      const Workload workload(plan);
      std::vector<double> outcome;
      for (int i = 0; i < 24; ++i) {
        outcome.push_back(plan.shot(0).survey().steps(0, i / 24.0));
        outcome.push_back(static_cast<double>(workload.part({0, scene.frame_count()}, i, 24).end));
      }
      outcomes.insert(outcome);
    });
    EXPECT_EQ(outcomes.size(), 1) << fractal;
  }
}

TEST(ShotPlan, ClearsDustUnderAnAutomaticCycleOrWhenTold) {
  const auto clears = [](const std::string& head) {
    return TestFilm(head + "\nkeyframes: [{}, {time: 1}]")
        .film.frame(0)
        .tiles()
        .layers[0]
        .grid->lattice.dust.has_value();
  };
  EXPECT_TRUE(clears(""));
  EXPECT_TRUE(clears("colouring: {cycle: 50, dust: clear}"));
  for (const char* head : {"colouring: {cycle: 50}", "colouring: {dust: keep}", "video: {antialias: false}"})
    EXPECT_FALSE(clears(head)) << head;
  EXPECT_THROW(film_of("keyframes: [{}, {time: 1, dust: keep}]"), InputError);
}

TEST(QualityInDust, IsSteadyWhileGridsFadeAndHasContrast) {
  const std::string text =
      "video: {size: 96x54, fps: 12, motion_blur: 0}\nkeyframes: [{centre: [-0.645634809, 0.357929863], zoom: 2e5, "
      "ease: linear}, {time: 1, zoom: 4e5}]";
  TestFilm set(text);
  const std::vector<Picture> frames = set.all();
  // A picture with samples of its own has no grids to fade.
  for (std::size_t i = 0; i < frames.size(); ++i)
    EXPECT_GT(psnr(shrunk(frames[i], 6), shrunk(set.still(static_cast<double>(i) / 12, {96, 54}), 6)), 30) << i;
  const auto flatness = [](const Picture& frame) {
    Picture mean({16, 9}, 8);
    mean.fill(all_of(mean.size), shrunk(frame, 54).get(0, 0));
    return psnr(shrunk(frame, 6), mean);
  };
  EXPECT_LT(flatness(frames[6]), flatness(TestFilm(text + "\ncolouring: {dust: keep}").frame(6)) - 3);
}

TEST(AutomaticColour, IsTheSameAtAnySizeAndNeverFlat) {
  TestFilm small(dive_text("video: {size: 64x36, fps: 5}", 10, "1", "1e28"));
  TestFilm large(dive_text("video: {size: 4k, fps: 60}", 10, "1", "1e28"));
  for (const double time : {1.0, 4.0, 7.0, 10.0}) {
    const Picture picture = small.still(time, {64, 36});
    EXPECT_TRUE(same_pixels(picture, large.still(time, {64, 36})));
    EXPECT_GT(psnr(picture, shrunk(large.still(time, {128, 72}), 2)), 25);
    Picture mean(picture.size, 8);
    mean.fill({0, 0, 64, 36}, shrunk(picture, 36).get(0, 0));
    EXPECT_LT(psnr(picture, mean), 22) << "flat at " << time;
  }
}

TEST(AutomaticLimit, LeavesAlmostNothingToATenfoldOne) {
  for (const char* key : {"{}", "{centre: [-0.75, 0.03], zoom: 60}", "{centre: [-1.7548776662, 0], zoom: 90}",
                          "{centre: [0.2501, 0], zoom: 2e4}"}) {
    const Size size{96, 54};
    TestFilm automatic(fmt::format("keyframes: [{}]", key));
    TestFilm higher(
        fmt::format("fractal: {{iterations: {}}}\nkeyframes: [{}]", 10 * automatic.plan.survey().limit(0), key));
    const auto black = [&](TestFilm& set) {
      return static_cast<double>(std::ranges::count(set.counts(0, size), HUGE_VAL));
    };
    EXPECT_LT((black(automatic) - black(higher)) / size.area(), 0.001) << key;
  }
}

TEST(AutomaticLimit, StaysLowWhereAHigherOneWouldShowNothing) {
  const TestFilm parabolic("fractal: {formula: julia, constant: [-0.75, 0]}\nkeyframes: [{centre: [0, 0]}]");
  EXPECT_LT(parabolic.plan.survey().limit(0), 100'000);
  const TestFilm cusp("keyframes: [{centre: [0.25, 0], zoom: 1e20}]");
  EXPECT_LT(cusp.plan.survey().limit(HUGE_VAL), 100'000);
  EXPECT_LE(cusp.references.bytes(), 200 << 20);
}

TEST(AutomaticLimit, FollowsAnOrbitThatIsOnlySlow) {
  // Just outside the cusp, points take π / √ε steps: two million here.
  TestFilm slow("keyframes: [{centre: [0.2500000000025, 0], zoom: 1e24}]");
  for (const double count : slow.counts(0, {16, 8})) EXPECT_NEAR(count, std::numbers::pi / std::sqrt(2.5e-12), 20);
}

TEST(AutomaticLimit, IsLowerForAFewSamplesButKeepsWhatTheSceneSets) {
  const auto limit_of = [](const std::string& text, bool few_samples) {
    const TestFilm set(text);
    return set.plan.still({.size = {8, 8}, .few_samples = few_samples}).source->finest_grid()->lattice.limit;
  };
  const std::string valley = "keyframes: [{centre: [-0.75, 0.03], zoom: 60}]";
  EXPECT_EQ(limit_of(valley, true), limit_of(valley, false) / 8);
  EXPECT_EQ(limit_of("fractal: {iterations: 5000}\n" + valley, true), 5000);
  EXPECT_EQ(limit_of("keyframes: [{iterations: 5000}]", true), 5000);
}

TEST(AutomaticLimit, SaysWhereItGaveUp) {
  // Half of this view lies inside the cardioid, where orbits neither escape nor settle.
  const Shot scene =
      shot_of("colouring: {dust: keep}\nkeyframes: [{centre: [-0.336287664970350, 0.610401886264559], zoom: 1e6}]");
  ReferenceCache references;
  Listener listener;
  warn_of_empty_view(ShotPlan(scene, {.most = SurveyDetail::sketch}, references, {}), references, listener.control());
  EXPECT_THAT(listener.heard, ContainsRegex("scene.yaml:2:.*at zoom 1e6 the automatic limit gives up after [0-9]+ "));
}

TEST(AnimatedCycle, KeepsTheMedianColourInPlace) {
  const TestFilm set(fmt::format(
      "keyframes: [{{centre: {}, zoom: 1e12, cycle: 50}}, {{time: 1, cycle: 900}}, {{time: 2, cycle: auto}}]",
      seahorse));
  const double median = set.plan.survey().median(0, 0);
  for (const std::int64_t frame : {7, 30, 44, 59}) {
    const ColourMap material = set.plan.material(set.film.frame(frame).moment).base;
    EXPECT_NEAR(material.automatic * material.transfer->at(median) + material.per_count * median + material.phase_shift,
                median / 50, 1e-6);
  }
}

}  // namespace
}  // namespace mandelreel::testing
