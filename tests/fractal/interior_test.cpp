#include <random>

#include "compat/survey_options.h"
#include "fractal/interior/cycle_finder.h"
#include "fractal/kernel/exact_kernel.h"
#include "fractal/search/nucleus.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Interior, DoesNotTakeSlowPointsForInside) {
  // Just outside the cusp a point takes π / √ε steps, and in the neck at −0.75, π / ε.
  for (const auto& [view, steps] : {std::pair{view_at("0.2500000001", "0", "1e17"), 1e5},
                                    {view_at("-0.75", "0.00001", "1e13"), 1e5},
                                    {view_at("-0.75", "0.001", "1e8"), 1e3},
                                    {view_at("0.250000000001", "0", "1e20"), 1e6}}) {
    const Sampled tile({}, view, static_cast<std::uint64_t>(steps * 5));
    EXPECT_NEAR(tile.samples->count[tile_index(32, 32)] / steps, std::numbers::pi, 0.02);
    EXPECT_EQ(std::ranges::count(tile.samples->count, HUGE_VAL), 0);
  }
}

TEST(Interior, DoesNotTakeSlowPointsOfASmallCopyForInside) {
  const Sampled tile({}, copy_near(point("0", "1"), FloatExp(1, -80)), 20'000);
  int checked = 0;
  for (int y = 1; y < tile_side - 1; ++y) {
    for (int x = 1; x < tile_side - 1; ++x) {
      const auto inside = [&](int i, int j) { return std::isinf(tile.samples->count[tile_index(i, j)]); };
      if (!inside(x, y) || (inside(x - 1, y) && inside(x + 1, y) && inside(x, y - 1) && inside(x, y + 1))) continue;
      EXPECT_EQ(iterate_exactly(tile.lattice, {1.0 * x, 1.0 * y}).count, HUGE_VAL);
      ++checked;
    }
  }
  EXPECT_GT(checked, 30);
}

TEST(Interior, CostsLittleMoreAtTenTimesTheLimit) {
  const View around = boundary_view({}, 25, 1);
  View view = copy_near(around.centre, around.height() * 0.1);
  view.zoom = view.zoom * 2.5;
  const Sampled low({}, view, 1'000'000);
  EXPECT_GT(std::ranges::count(low.samples->count, HUGE_VAL), tile_area / 3);
  // Steps count the empty lanes beside the last few samples too, so they grow faster than the time does.
  EXPECT_LT(Sampled({}, view, 10'000'000).effort.steps, 2 * low.effort.steps);
  EXPECT_LT(low.effort.undecided, tile_area / 100);
}

/// The same tile with proofs and without. No sample that escapes may be lost, and most of the work must be.
void expect_proved(const Formula& formula, const View& view, std::uint64_t limit) {
  SCOPED_TRACE(zoom_text(view.zoom, 2));
  const Sampled waited(formula, view, limit, {.side = 32, .options = compat::released_survey_options(false)});
  const Sampled proved(formula, view, limit, {.side = 32});
  for (std::size_t i = 0; i < tile_area; ++i) {
    const bool clear_of_chance =
        waited.samples->distance[i] > 1e-3 && waited.samples->count[i] < 0.99 * static_cast<double>(limit);
    ASSERT_FALSE(clear_of_chance && std::isinf(proved.samples->count[i])) << i;
  }
  EXPECT_GT(waited.effort.undecided, 100) << "the view is no shore";
  EXPECT_LT(proved.effort.undecided, waited.effort.undecided / 3);
  EXPECT_LT(proved.effort.steps, waited.effort.steps / 2);
}

class Shores : public ::testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Interior, Shores, ::testing::Range(2, Formula::max_power + 1));

TEST_P(Shores, AreProvedInDoublesAndInPerturbation) {
  const Formula formula{Power{GetParam()}};
  std::mt19937 random(static_cast<unsigned>(GetParam()));
  const Point edge = with_multiplier(turn(20 + static_cast<double>(random() % 14'000) / 100), formula.power());
  expect_proved(formula, {edge, FloatExp(4e4), 0}, 150'000);
  // The same place on a small copy, within the little that it is distorted.
  const View near = boundary_view(formula, 5, 1);
  const View around = copy_near(near.centre, near.height(), formula.power());
  const Nucleus copy = refined(find_nucleus(around.centre, around.height(), formula.power(), 1000, {}).value(),
                               around.height() * 1e-9, {})
                           .value();
  Lattice lattice{formula, copy.centre, copy.size, {}, 1000};
  const Reference reference(formula, {copy.centre, abs(copy.size), 1000}, {}, {});
  const auto finder = CycleFinder::of(lattice, &reference.as<AnalyticReference>(), {});
  AttractingCycle cycle = finder->search({0.01, 0.01}, 1000, UINT32_MAX).value();
  ASSERT_EQ(cycle.period, copy.period);
  while (cycle.multiplier < 0.9999)
    cycle = finder->follow(cycle, cycle.position + turn(100) * std::min(0.02, cycle.distance / 5)).value();
  expect_proved(formula, {copy.centre + copy.size * ComplexExp(cycle.position), FloatExp(10'000) / abs(copy.size), 0},
                20'000 * copy.period);
}

TEST_P(Shores, AreProvedInJuliaSets) {
  const Formula formula{Power{GetParam()}, Family::julia, with_multiplier(turn(137.5) * 0.9998, GetParam())};
  expect_proved(formula, view_at("0", "0", "2"), 60'000);
}

TEST(Shore, IsTheSameWhetherOrNotEveryRunIsJudged) {
  for (const int power : {2, 3, 4, 5, 7}) {
    const Formula formula{Power{power}};
    // With and without a reference, and with and without dust.
    for (const auto& [view, grain] :
         {std::pair{View{with_multiplier(turn(77), power), FloatExp(2e3), 0}, 0.0},
          std::pair{View{with_multiplier(turn(131), power), FloatExp(2e3), 0}, 1.0},
          std::pair{View{with_multiplier(turn(120) * 1.002, power), FloatExp(1e11), 0}, 1.0}}) {
      for_each_target([&, &view = view, grain = grain] {
        const Sampled quick(formula, view, 10'000, {.side = 16, .grain = grain});
        const Sampled judged(formula, view, 10'000, {.side = 16, .grain = grain, .options = {.quiet_runs = false}});
        EXPECT_EQ(quick.effort.steps, judged.effort.steps);
        EXPECT_EQ(quick.effort.undecided, judged.effort.undecided);
        for (int i = 0; i < 16 * 16; ++i) {
          const std::size_t at = tile_index(i % 16, i / 16);
          ASSERT_EQ(quick.samples->count[at], judged.samples->count[at]) << "power " << power;
          ASSERT_EQ(quick.samples->distance[at], judged.samples->distance[at]) << "power " << power;
        }
      });
    }
  }
}

TEST(Interior, IsProvedBeyondADoublesRange) {
  const Nucleus copy =
      refined(find_nucleus(point("0", "1"), FloatExp(1, -600), 2, 1000, {}).value(), FloatExp(1, -1800), {}).value();
  const Point edge = copy.centre + copy.size * ComplexExp(with_multiplier(turn(111), 2).narrow());
  expect_proved({}, {edge, FloatExp(10'000) / abs(copy.size), 0}, 20'000 * copy.period);
}

TEST(Interior, HasItsPeriodAndDistance) {
  // The disc of period 2 has its centre at −1 and a radius of ¼, so the estimate is (1 − |4 c + 4|²) / 4.
  const Sampled tile({}, view_at("-0.9", "0", "5"), 2000, {Channel::cycle});
  std::map<float, int> periods;
  for (int y = 0; y < tile_side; ++y) {
    for (int x = 0; x < tile_side; ++x) {
      const std::size_t i = tile_index(x, y);
      const Complex c =
          (tile.lattice.centre + tile.lattice.step * ComplexExp(tile.lattice.origin + Complex{1.0 * x, 1.0 * y}))
              .narrow();
      const double expected = (1 - 16 * norm(c + Complex{1, 0})) / 4 / abs(tile.lattice.step).narrow();
      ++periods[tile.samples->period[i]];
      ASSERT_EQ(tile.samples->period[i] == 2, expected > 0) << x << ' ' << y;
      ASSERT_NEAR(expected > 0 ? tile.samples->depth[i] / expected : 1, 1, 0.02);
    }
  }
  EXPECT_GT(periods[1], 100);
  EXPECT_GT(periods[4], 30);
}

TEST(Interior, OfAJuliaSetHasItsPeriodAndDeepensInwards) {
  const Sampled tile({Power{2}, Family::julia, point("-0.12", "0.75")}, view_at("0", "0", "4"), 2000, {Channel::cycle});
  EXPECT_EQ(tile.samples->period[tile_index(32, 32)], 3);
  for (std::size_t i = 1; i < tile_area; ++i) {
    const bool edge =
        i % tile_side > 0 && std::isinf(tile.samples->count[i]) && !std::isinf(tile.samples->count[i - 1]);
    ASSERT_LT(edge ? tile.samples->depth[i] : 0, 8);
  }
  EXPECT_GT(tile.samples->depth[tile_index(32, 32)], 16);
}

TEST(Interior, EndsAtOnceUnderALimitBeyond32Bits) {
  for (const char* zoom : {"100", "1e60"}) {
    const Sampled tile({}, view_at("-0.1", "0.2", zoom), std::uint64_t{1} << 40);
    EXPECT_EQ(std::ranges::count(tile.samples->count, HUGE_VAL), tile_area);
    EXPECT_EQ(tile.effort.undecided, 0);
  }
}

}  // namespace
}  // namespace mandelreel::testing
