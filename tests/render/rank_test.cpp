#include <fmt/format.h>

#include "base/text.h"
#include "director/common/chance.h"
#include "jobs/checkpoint/stored_plan.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

constexpr const char* grey_ranks =
    "method: rank, palette: [black, white], blend: rgb, repeat: false, outline: 0, relief: 0";

std::string ranked_dive(const std::string& colouring, const std::string& last = "") {
  return fmt::format(
      "video: {{size: 128x72, fps: 10, motion_blur: 0}}\ncolouring: {{{}}}\n"
      "keyframes: [{{centre: {}, zoom: 1e8, ease: linear}}, {{time: 6, zoom: 1e10, {}}}]",
      colouring, seahorse, last);
}

/// The mean difference between a grey picture and the true ranks of its pixels' counts.
double error_of_ranks(const std::string& text, double time, Size size) {
  const Picture picture = TestFilm(text).still(time, size);
  const std::vector<double> counts = TestFilm(text, {.counts_only = true}).counts(time, size);
  std::vector<double> sorted;
  std::ranges::copy_if(counts, std::back_inserter(sorted), [](double count) { return std::isfinite(count); });
  std::ranges::sort(sorted);
  const auto escaping = static_cast<double>(sorted.size());
  double sum = 0;
  for (int i = 0; i < std::ssize(counts); ++i) {
    const double rank = static_cast<double>(std::ranges::lower_bound(sorted, counts[i]) - sorted.begin()) / escaping;
    if (std::isfinite(counts[i])) sum += std::abs(picture.get(i % size.width, i / size.width).y - rank);
  }
  return sum / escaping;
}

TEST(Rank, IsTheShareOfLowerCountsInAnyFramingAndFormula) {
  for (const Size size : {Size{96, 54}, Size{40, 90}}) {
    for (const char* rest :
         {"keyframes: [{centre: [-0.77568377, 0.13646737], zoom: 3000, rotation: 70}]",
          "keyframes: [{centre: [0, 1], zoom: 1e400}]",
          "fractal: {formula: burning-ship}\nkeyframes: [{centre: [-1.76, -0.03], zoom: 30, rotation: 20}]",
          "fractal: {formula: z^3 - z/2 + c}\nkeyframes: [{centre: [0.3, 0.6], zoom: 3}]"}) {
      const std::string text = fmt::format("video: {{size: {}x{}, antialias: false}}\ncolouring: {{{}}}\n{}",
                                           size.width, size.height, grey_ranks, rest);
      EXPECT_LT(error_of_ranks(text, 0, size), 0.02) << text;
    }
  }
}

TEST(Rank, HoldsBetweenTheSurveysViews) {
  const std::string text = replace_all(ranked_dive(grey_ranks), "motion_blur: 0", "antialias: false");
  for (const double time : {0.5, 1.4, 2.5, 3.6, 5.5}) EXPECT_LT(error_of_ranks(text, time, {128, 72}), 0.07) << time;
}

TEST(Rank, IsTheSameAsAVariable) {
  const std::string text = ranked_dive(grey_ranks);
  EXPECT_GT(psnr(TestFilm(text).still(2, {128, 72}),
                 TestFilm(replace_all(text, "method: rank", "method: 1*rank")).still(2, {128, 72})),
            32);
}

TEST(Rank, ChangesWithNoJump) {
  TestFilm set(ranked_dive("look: spotlight"));
  const double count = set.plan.survey().median(0, 0.5);
  const auto place_at = [&](int step) {
    return set.plan.material(set.plan.timeline().at(step / 200.0)).base.ranks->figure.at(count);
  };
  EXPECT_GT(place_at(0) - place_at(1200), 0.1);
  for (int step = 1; step < 1200; ++step) ASSERT_LT(std::abs(place_at(step) - place_at(step - 1)), 0.01) << step;
}

TEST(Rank, GivesTheSameFramesFromATableOfCountsAsSampleBySample) {
  for (const std::string& text :
       {ranked_dive("look: spotlight", "palette: wine-on-mint, offset: 1, rotation: 30"), ranked_dive(grey_ranks),
        ranked_dive("layers: [{method: rank, palette: grey, mode: overlay}]")}) {
    // Tiles of 16 bits are coloured sample by sample.
    TestFilm slow(replace_all(text, "motion_blur: 0", "motion_blur: 0, bits: 16"));
    TestFilm fast(text);
    ASSERT_TRUE(fast.film.frame(31).tiles().colouring->index);
    // A table blurs `smooth` by the rule for ranks, which differs from its own next to the set.
    const double least = text.find("layers") == std::string::npos ? 32 : 29;
    for (const int frame : {0, 17, 31, 59})
      EXPECT_GT(psnr(fast.frame(frame), slow.frame(frame)), least) << frame << text;
  }
}

TEST(Rank, ColoursATileForManyFramesAndDependsOnTheSceneAlone) {
  const std::string text = ranked_dive("look: spotlight");
  TestFilm ranked(text);
  TestFilm plain(ranked_dive(""));
  const std::vector<Picture> frames = ranked.all();
  plain.all();
  EXPECT_LT(ranked.tiles.work().coloured_tiles, 2 * plain.tiles.work().coloured_tiles);

  const StoredPlan stored = StoredPlan::parse(StoredPlan{"scene", ranked.film.surveys()}.json());
  EXPECT_TRUE(same_pixels(TestFilm(text, {.survey = stored.surveys.front()}, 1 << 20).frame(41), frames[41]));
}

TEST(Rank, ColoursTerrainASphereAndAViewInWhichNothingEscapes) {
  for (const char* rest : {"keyframes: [{tilt: 50, height: 1}]", "video: {projection: 360}\nkeyframes: [{}]"}) {
    const auto picture = [&](const char* palette) {
      return TestFilm(fmt::format("colouring: {{look: spotlight, palette: {}}}\n{}", palette, rest)).still(0, {64, 32});
    };
    EXPECT_LT(psnr(picture("gold-on-navy"), picture("wine-on-mint")), 15) << rest;
  }
  EXPECT_EQ(
      TestFilm("colouring: {look: spotlight}\nkeyframes: [{centre: [0, 0], zoom: 100}]").still(0, {16, 16}).get(8, 8),
      Srgb{});
}

TEST(CountDistribution, PutsAFiguresEdgeWhereCountsBeginToRiseSteeply) {
  for (const double edge : {0.76, 0.81, 0.86}) {
    std::vector<double> counts(2000);
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const double rank = static_cast<double>(i) / 2000;
      counts[i] = 1e6 + 100 * rank + 3000 * std::max(0.0, rank - edge);
    }
    const CountDistribution found = CountDistribution::of(counts);
    EXPECT_NEAR(found.edge, edge, 0.02);
    EXPECT_NEAR(Ranks::of(found).figure.at(1e6 + 100 * edge), 0.5, 0.05);
  }
}

TEST(Transfer, ThroughPointsIsInvertedByCountAt) {
  const Transfer transfer = Transfer::through(std::array{5.0, 5.0, 9.0, 1e12}, std::array{0.0, 0.1, 0.5, 1.0});
  EXPECT_EQ(transfer.at(-100), 0);
  EXPECT_NEAR(transfer.at(1e15), 1, 1e-12);
  Chance chance(3, 0);
  for (int i = 0; i < 100; ++i) {
    const double turns = chance.between(0, 1);
    EXPECT_NEAR(transfer.at(transfer.count_at(turns)), turns, 1e-6);
  }
}

}  // namespace
}  // namespace mandelreel::testing
