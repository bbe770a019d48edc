#include <fmt/core.h>
#include <set>

#include "render/film/workload.h"
#include "render/output/memory_budget.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

TEST(Tiles, MatchDirectFramesOnEveryKindOfPath) {
  for (const char* video : {"size: 128x72", "size: 50x90, flip: true, quality: high"}) {
    const std::vector<Picture> tiled = TestFilm(tour(video)).all();
    const std::vector<Picture> direct = TestFilm(tour(video), {.direct = true}).all();
    for (std::size_t i = 0; i < tiled.size(); ++i) EXPECT_GT(psnr(tiled[i], direct[i]), 30) << video << ", frame " << i;
  }
}

TEST(Tiles, KeepTheirSharpnessAcrossAChangeOfGrid) {
  const auto text = [](const char* size) {
    return dive_text(fmt::format("video: {{size: {}, fps: 20}}\ncolouring: {{cycle: 128}}", size), 1.2, "1.1e4",
                     "2.5e4");
  };
  const std::vector<Picture> tiled = TestFilm(text("96x54")).all();
  const std::vector<Picture> large = TestFilm(text("192x108"), {.direct = true}).all();
  const std::vector<Picture> direct = TestFilm(text("96x54"), {.direct = true}).all();
  for (std::size_t i = 1; i < tiled.size(); ++i) {
    // In this much detail even a direct frame reaches only 27 dB. It has two samples across a pixel, and a grid has
    // as few as one, for which docs/performance.md measures 3 dB or more.
    EXPECT_GT(psnr(tiled[i], shrunk(large[i], 2)), std::max(25.5, psnr(direct[i], shrunk(large[i], 2)) - 3)) << i;
    EXPECT_NEAR(psnr(tiled[i], shrunk(large[i], 2)), psnr(tiled[i - 1], shrunk(large[i - 1], 2)), 1.3) << i;
  }
}

TEST(Tiles, CostUnderFourFramesADoublingAt1080p) {
  // Counted from the plan, as the store would: a tile is iterated once, less its parent's samples.
  TestFilm set(
      dive_text("video: {size: 1080p, fps: 10}\nfractal: {iterations: 100}\ncolouring: {cycle: 9}", 9, "2^30", "2^39"));
  std::set<std::tuple<std::uint64_t, std::int64_t, std::int64_t>> seen;
  double samples = 0;
  for (std::int64_t frame = 0; frame < 90; ++frame) {
    const TileNeeds needs = set.film.frame(frame).tiles();
    for (const TileNeeds::Layer& layer : needs.layers) {
      for (TileKey key : layer.keys) {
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
  TestFilm roomy(text);
  TestFilm tight(text, {}, MemoryBudget(film_of(text), basic_channels, {}, {}, 1, std::nullopt).working * 5 / 4);
  roomy.all();
  tight.all();
  EXPECT_EQ(tight.tiles.work().effort.samples, roomy.tiles.work().effort.samples);
  EXPECT_NEAR(static_cast<double>(roomy.tiles.work().effort.samples) / Workload(roomy.film).samples(), 1, 0.25);
}

TEST(Tiles, CostNothingForAHoldOrAPaletteCycle) {
  TestFilm set(
      "video: {size: 96x54, fps: 5}\nkeyframes: [{zoom: 3}, {time: 1}, {time: 2, offset: 1, palette: ice, light: 0, "
      "cycle: 20}]");
  const Picture first = set.frame(0);
  const std::uint64_t samples = set.tiles.work().effort.samples;
  const std::vector<Picture> frames = set.all();
  EXPECT_EQ(set.tiles.work().effort.samples, samples);
  EXPECT_TRUE(same_pixels(frames[4], first));
  EXPECT_LT(psnr(frames[8], first), 20);
}

TEST(Tiles, AreColouredOnceAndShadedAFewTimesInTheirLife) {
  for (const char* more : {"", "rotation: 45", "offset: 1", "palette: ice"}) {
    TestFilm set(
        fmt::format("video: {{size: 128x72, fps: 60}}\nkeyframes: [{{centre: [0, 1], zoom: 5, ease: linear}}, {{time: "
                    "5, zoom: 40, {}}}]",
                    more));
    set.all();
    const TileWork work = set.tiles.work();
    // A tile has at least three quarters of its samples iterated.
    EXPECT_LE(work.coloured_tiles, work.effort.samples * 4 / 3 / tile_area) << more;
    EXPECT_LE(work.shaded, 4 * work.coloured_tiles) << more;
  }
}

TEST(Tiles, HoldJustTheChannelsThatTheColouringNeeds) {
  const auto channels = [](const std::string& text) {
    TestFilm set(text + "\nkeyframes: [{}]");
    const FrameSpec spec = set.plan.still({0, {8, 8}});
    return set.tiles.claim(spec.tiles()).samples(0, 0, 0).channels;
  };
  EXPECT_EQ(channels(""), basic_channels);
  EXPECT_EQ(channels("colouring: {relief: 0}"), Channel::count | Channel::distance);
  EXPECT_EQ(channels("colouring: {method: stripes}"), basic_channels | Channel::stripe_average);
  EXPECT_EQ(channels("video: {antialias: false}\ncolouring: {method: count, relief: 0, outline: 0}"),
            Channel::count | Channel::whole_count);
}

TEST(Tiles, AreNotClaimedBeyondTheMemoryWhileOthersAreHeld) {
  TestFilm set(dive_text("video: {size: 64x64, fps: 2}", 1), {.direct = true},
               6 * tile_bytes(basic_channels, TileFormat::compact));
  const std::array specs{set.film.frame(0), set.film.frame(1)};
  std::optional<TileSet> first = set.tiles.try_claim(specs[0].tiles(), {});
  ASSERT_TRUE(first);
  EXPECT_FALSE(set.tiles.try_claim(specs[1].tiles(), {}));
  first.reset();
  EXPECT_TRUE(set.tiles.try_claim(specs[1].tiles(), {}));
}

}  // namespace
}  // namespace mandelreel::testing
