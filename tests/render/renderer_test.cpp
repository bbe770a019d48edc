#include "render/renderer.h"

#include <fmt/core.h>

#include <set>

#include "base/parallel.h"
#include "render/estimate.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

constexpr std::size_t ample = std::size_t{1} << 30;

/// A scene with all that it takes to render it.
struct Set {
  References references;
  Plan plan;
  Renderer renderer;

  explicit Set(const std::string& text, const PlanOptions& options = {}, std::size_t memory = ample,
               DiskCache* disk = nullptr)
      : references(disk), plan(scene_of(text), options, references, {}), renderer(plan, references, disk, memory, {}) {}

  Picture frame(std::int64_t number) { return renderer.frame(number, number + 1, 8); }
  Picture still(double time, Size size) { return renderer.picture(plan.still_at(time, size), size, 8); }

  std::vector<Picture> all() {
    std::vector<Picture> frames(static_cast<std::size_t>(plan.scene().frame_count()));
    for (std::int64_t i = 0; Picture & picture : frames) picture = renderer.frame(i++, plan.scene().frame_count(), 8);
    return frames;
  }

  std::vector<double> counts(double time, Size size) {
    std::vector<double> rows;
    renderer.counts(plan.still_at(time, size, 1), size,
                    [&](std::span<const double> row) { rows.insert(rows.end(), row.begin(), row.end()); });
    return rows;
  }
};

/// A dive, a pan at depth with a turn and a new palette, and a zoom out.
std::string tour(const std::string& video) {
  return fmt::format(R"(video: {{fps: 6, motion_blur: 0.3, {}}}
keyframes:
  - {{centre: [0, 1], zoom: 1e7}}
  - {{time: 2, zoom: 2e9}}
  - {{time: 3, centre: [0.000000001, 1], rotation: 50, palette: ice}}
  - {{time: 4, zoom: 3e8}})",
                     video);
}

TEST(Frames, PutTheImaginaryAxisUpAndTurnAnticlockwise) {
  // The cardioid lies below and to the left of this centre.
  const auto inside = [](const std::string& video, const std::string& key) {
    Set set(fmt::format("video: {{{}}}\nkeyframes: [{{centre: [0.45, 0.6], zoom: 2.5, {}}}]", video, key));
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
  Set set("keyframes: [{centre: [0, 0], zoom: 0.004}]");
  // Far out, the smooth count of c is 2 − log2(ln |c|).
  EXPECT_NEAR(set.counts(0, {4, 2})[0], 2 - std::log2(std::log(std::hypot(750, 250))), 1e-3);
  EXPECT_NEAR(set.counts(0, {2, 4})[0], 2 - std::log2(std::log(std::hypot(250, 750))), 1e-3);
}

TEST(Frames, DependOnlyOnTheScene) {
  const std::string text = tour("size: 150x100");
  std::vector<Picture> expected;
  with_threads(1, [&] { expected = Set(text).all(); });
  std::vector<Picture> starved;
  with_threads(5, [&] { starved = Set(text, {}, 12 * sizeof(Tile)).all(); });
  Set backwards(text);
  for (std::size_t i = expected.size(); i-- > 0;) {
    EXPECT_TRUE(same_pixels(starved[i], expected[i])) << i;
    EXPECT_TRUE(same_pixels(backwards.frame(static_cast<std::int64_t>(i)), expected[i])) << i;
  }
}

TEST(Frames, AgreeOnEverySimdTarget) {
  const Picture expected = Set(tour("size: 96x54")).frame(15);
  for_each_target([&] { EXPECT_GT(psnr(Set(tour("size: 96x54")).frame(15), expected), 55); });
}

TEST(Tiles, MatchDirectFramesOnEveryKindOfPath) {
  for (const char* video : {"size: 128x72", "size: 50x90, flip: true, quality: high"}) {
    const std::vector<Picture> tiled = Set(tour(video)).all();
    const std::vector<Picture> direct = Set(tour(video), {.direct = true}).all();
    for (std::size_t i = 0; i < tiled.size(); ++i) EXPECT_GT(psnr(tiled[i], direct[i]), 30) << video << ", frame " << i;
  }
}

TEST(Tiles, KeepTheirSharpnessAcrossAChangeOfGrid) {
  const auto text = [](const char* size) {
    return dive_text(fmt::format("video: {{size: {}, fps: 20}}\ncolouring: {{cycle: 128}}", size), 1.2, "1.1e4",
                     "2.5e4");
  };
  const std::vector<Picture> tiled = Set(text("96x54")).all();
  const std::vector<Picture> large = Set(text("192x108"), {.direct = true}).all();
  for (std::size_t i = 1; i < tiled.size(); ++i) {
    EXPECT_GT(psnr(tiled[i], shrunk(large[i], 2)), 25);
    EXPECT_NEAR(psnr(tiled[i], shrunk(large[i], 2)), psnr(tiled[i - 1], shrunk(large[i - 1], 2)), 1.3) << i;
  }
}

TEST(Tiles, CostUnderFourFramesADoublingAt1080p) {
  // Counted from the plan, as the store would: a tile is iterated once, less its parent's samples.
  Set set(
      dive_text("video: {size: 1080p, fps: 10}\nfractal: {iterations: 100}\ncolouring: {cycle: 9}", 9, "2^30", "2^39"));
  std::set<std::tuple<std::uint64_t, std::int64_t, std::int64_t>> seen;
  double samples = 0;
  for (std::int64_t frame = 0; frame < 90; ++frame) {
    for (const Layer& layer : set.plan.shot(frame).layers) {
      for (TileKey key : layer.tiles(layer.region)) {
        for (const Grid* grid = layer.grid.get(); grid != nullptr && seen.emplace(key.grid, key.x, key.y).second;
             grid = grid->parent.get()) {
          samples += frame < 10 ? 0 : grid->parent ? tile_area * 0.75 : tile_area;
          if (grid->parent) key = parent_key(*grid, key);
        }
      }
    }
  }
  EXPECT_THAT(samples / 8 / (1920 * 1080), ::testing::AllOf(::testing::Gt(3), ::testing::Lt(3.6)));
}

TEST(Tiles, AreIteratedOnceEvenInLittleMemory) {
  const std::string text = dive_text("video: {size: 640x360, fps: 8}\nfractal: {iterations: 60}", 5, "2^4", "2^9");
  Set roomy(text);
  Set tight(text, {}, MemoryPlan(scene_of(text), std::nullopt, 0).working * 5 / 4);
  roomy.all();
  tight.all();
  EXPECT_EQ(tight.renderer.effort().samples, roomy.renderer.effort().samples);
  EXPECT_NEAR(static_cast<double>(roomy.renderer.effort().samples) / Estimate(roomy.plan).samples(), 1, 0.25);
}

TEST(Tiles, CostNothingForAHoldOrAPaletteCycle) {
  Set set(
      "video: {size: 96x54, fps: 5}\nkeyframes: [{zoom: 3}, {time: 1}, {time: 2, offset: 1, palette: ice, light: 0, "
      "cycle: 20}]");
  const Picture first = set.frame(0);
  const std::uint64_t samples = set.renderer.effort().samples;
  const std::vector<Picture> frames = set.all();
  EXPECT_EQ(set.renderer.effort().samples, samples);
  EXPECT_TRUE(same_pixels(frames[4], first));
  EXPECT_LT(psnr(frames[8], first), 20);
}

TEST(Plan, RendersDirectlyWhereThatIsCheaper) {
  const Set set(
      "video: {size: 96x54, fps: 10}\nkeyframes: [{centre: [0, 1]}, {time: 1, zoom: 4}, {time: 2, zoom: 1e20}]");
  EXPECT_FALSE(set.plan.shot(5).layers[0].grid->extent);
  EXPECT_TRUE(set.plan.shot(15).layers[0].grid->extent);
}

TEST(Plan, BlursOnlyFastMovesUnlessTold) {
  const auto streak = [](const char* video, const char* to) {
    return Set(dive_text(video, 1, "1", to)).plan.shot(15).blur.length({1920, 1080});
  };
  EXPECT_EQ(streak("", "2"), 0);
  EXPECT_GT(streak("", "64"), 40);
  EXPECT_EQ(streak("video: {motion_blur: 0}", "64"), 0);
  EXPECT_NEAR(streak("video: {motion_blur: 1}", "2"), std::hypot(960, 540) * std::numbers::ln2 / 30, 0.01);
}

TEST(Plan, SharesOneReferenceAlongADive) {
  const Set set("keyframes: [{}, {time: 1, centre: [0, 1], zoom: 1e20}, {time: 2, zoom: 1e90}, {time: 3, zoom: 1e30}]");
  for (const double time : {0.9, 1.5, 2.9})
    EXPECT_EQ(set.plan.anchor(set.plan.timeline().at(time)), set.plan.anchor(set.plan.timeline().at(2)));
}

TEST(Quality, RisesWithEachStep) {
  const auto text = [](const char* quality) {
    return dive_text(fmt::format("video: {{size: 64x36, quality: {}}}", quality), 1, "1.2e4", "2e4");
  };
  const Picture truth = shrunk(Set(text("master")).still(0, {192, 108}), 3);
  double last = 0;
  for (const char* quality : {"draft", "standard", "high", "master"}) {
    const double score = psnr(Set(text(quality)).frame(0), truth);
    EXPECT_GT(score, last + 1.5) << quality;
    last = score;
  }
}

TEST(AutomaticColour, IsTheSameAtAnySizeAndNeverFlat) {
  Set small(dive_text("video: {size: 64x36, fps: 5}", 10, "1", "1e28"));
  Set large(dive_text("video: {size: 4k, fps: 60}", 10, "1", "1e28"));
  for (const double time : {1.0, 4.0, 7.0, 10.0}) {
    const Picture picture = small.still(time, {64, 36});
    EXPECT_TRUE(same_pixels(picture, large.still(time, {64, 36})));
    EXPECT_GT(psnr(picture, shrunk(large.still(time, {128, 72}), 2)), 23);
    Picture mean(picture.size, 8);
    mean.fill({0, 0, 64, 36}, shrunk(picture, 36).get(0, 0));
    EXPECT_LT(psnr(picture, mean), 22) << "flat at " << time;
  }
}

TEST(AutomaticLimit, LeavesAlmostNothingToATenfoldOne) {
  for (const char* key : {"{}", "{centre: [-0.75, 0.03], zoom: 60}", "{centre: [-1.7548776662, 0], zoom: 90}",
                          "{centre: [0.2501, 0], zoom: 2e4}"}) {
    const Size size{96, 54};
    Set automatic(fmt::format("keyframes: [{}]", key));
    Set higher(fmt::format("fractal: {{iterations: {}}}\nkeyframes: [{}]", 10 * automatic.plan.survey().limit(0), key));
    const auto black = [&](Set& set) { return static_cast<double>(std::ranges::count(set.counts(0, size), HUGE_VAL)); };
    EXPECT_LT((black(automatic) - black(higher)) / size.area(), 0.001) << key;
  }
}

TEST(AutomaticLimit, StaysLowWhereAHigherOneWouldShowNothing) {
  const Set parabolic("fractal: {formula: julia, constant: [-0.75, 0]}\nkeyframes: [{centre: [0, 0]}]");
  EXPECT_LT(parabolic.plan.survey().limit(0), 100'000);
  const Set cusp("keyframes: [{centre: [0.25, 0], zoom: 1e20}]");
  EXPECT_LT(cusp.plan.survey().limit(HUGE_VAL), 100'000);
  EXPECT_LE(cusp.references.bytes(), crawl_length * reference_bytes_per_step);
}

TEST(AnimatedCycle, KeepsTheMedianColourInPlace) {
  const Set set(fmt::format(
      "keyframes: [{{centre: {}, zoom: 1e12, cycle: 50}}, {{time: 1, cycle: 900}}, {{time: 2, cycle: auto}}]",
      seahorse));
  const double median = set.plan.survey().median(0, 0);
  for (const std::int64_t frame : {7, 30, 44, 59}) {
    const Paint paint = set.plan.paint(set.plan.shot(frame));
    EXPECT_NEAR(paint.automatic * paint.transfer->at(median) + paint.per_count * median + paint.anchoring, median / 50,
                1e-6);
  }
}

TEST(Estimate, SplitsByCostAndLeavesNoPartEmpty) {
  const Set set("keyframes: [{centre: [0, 1]}, {time: 10}, {time: 20, zoom: 1e25}]");
  const Estimate estimate(set.plan);
  const FrameRange whole{0, 600};
  EXPECT_GT(estimate.part(whole, 0, 2).count(), 330);
  EXPECT_NEAR(estimate.seconds(estimate.part(whole, 0, 2)) / estimate.seconds(whole), 0.5, 0.02);
  for (const std::int64_t count : {7, 64, 599, 600}) {
    std::int64_t covered = 0;
    for (std::int64_t i = 0; i < count; ++i) {
      const FrameRange part = estimate.part(whole, i, count);
      ASSERT_EQ(part.first, std::exchange(covered, part.end));
      ASSERT_GT(part.count(), 0);
    }
    EXPECT_EQ(covered, 600);
  }
}

using Cache = InFolder;

TEST_F(Cache, ServesANewPaletteWithoutIterating) {
  const auto text = [](const char* palette) {
    return dive_text(
        fmt::format("video: {{size: 96x54, fps: 4}}\ncolouring: {{palette: {}, method: stripes}}", palette), 1, "1e11",
        "8e11");
  };
  DiskCache disk("cache", ample);
  Set(text("ember"), {}, ample, &disk).all();
  Set again(text("ice"), {}, ample, &disk);
  const Picture expected = Set(text("ice")).frame(3);
  EXPECT_TRUE(same_pixels(again.all()[3], expected));
  EXPECT_EQ(again.renderer.effort().samples, 0);

  for (const auto& entry : std::filesystem::recursive_directory_iterator("cache")) {
    if (!entry.is_regular_file()) continue;
    std::string bytes = read_file(entry.path());
    bytes[bytes.size() / 2] ^= 1;
    write_file(entry.path(), bytes);
  }
  EXPECT_TRUE(same_pixels(Set(text("ice"), {}, ample, &disk).frame(3), expected));
}

TEST_F(Cache, StaysWithinItsLimit) {
  DiskCache disk("cache", 300'000);
  Set(dive_text("video: {size: 160x90, fps: 4}", 1), {}, ample, &disk).all();
  std::uintmax_t bytes = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator("cache"))
    bytes += entry.is_regular_file() ? entry.file_size() : 0;
  EXPECT_THAT(bytes, ::testing::AllOf(::testing::Gt(100'000), ::testing::Le(300'000)));
}

}  // namespace
}  // namespace mandelreel::testing
