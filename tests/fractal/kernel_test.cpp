#include <random>

#include "explore/nucleus.h"
#include "fractal/exact_kernel.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

View view_at(const char* re, const char* im, const char* zoom) { return {point(re, im), decimal(zoom).wide(), 0}; }

void expect_sample(const Sampled& tile, std::size_t i, const ExactSample& exact) {
  const Samples& fast = *tile.samples;
  EXPECT_TRUE(!std::isinf(exact.count) || std::isinf(fast.count[i]) || fast.distance[i] < 1e-3);
  if (exact.distance < 1e-3) return;
  // What moving the sample by a thousandth of its spacing would do.
  const double slack = 1e-3 / exact.distance;
  EXPECT_NEAR(fast.count[i], exact.count, 1e-4 + slack / std::numbers::ln2);
  if (exact.distance < 0.05 || exact.distance > 1e20) return;
  EXPECT_NEAR(fast.distance[i] / exact.distance, 1, 2e-3 + 4 * slack);
  EXPECT_LT(abs(Complex{fast.slope_x[i], fast.slope_y[i]} - exact.slope), 2e-3 + 4 * slack);
  EXPECT_EQ(fast.whole.empty() ? exact.whole : fast.whole[i], exact.whole);
  EXPECT_NEAR(fast.stripe.empty() ? exact.stripe : fast.stripe[i], exact.stripe, 0.01 + 40 * slack);
}

/// Compares scattered samples with the multiprecision twin, on every SIMD target.
void expect_twin(const Formula& formula, const View& view, std::uint64_t limit, Channels extras = {}, Complex away = {},
                 int count = 40) {
  std::map<std::size_t, ExactSample> exact;
  for_each_target([&] {
    const Sampled tile(formula, view, limit, extras, away);
    for (std::mt19937 random(7); std::ssize(exact) < count;) {
      const int x = static_cast<int>(random() % tile_side);
      const int y = static_cast<int>(random() % tile_side);
      exact[tile_index(x, y)] = iterate_exactly(tile.lattice, {1.0 * x, 1.0 * y});
    }
    for (const auto& [i, sample] : exact) {
      SCOPED_TRACE(i);
      expect_sample(tile, i, sample);
    }
  });
  EXPECT_GT(std::ranges::count_if(exact, [](const auto& entry) { return entry.second.distance > 1e-3; }), 2)
      << "the view has too little to compare";
}

TEST(Kernel, MatchesItsTwinOnTheWholeSet) { expect_twin({}, view_at("-0.5", "0", "1.3"), 500, {}, {}, 400); }

TEST(Kernel, MatchesItsTwinFarOutside) {
  for (const int power : {2, 8}) {
    for (const Family family : {Family::mandelbrot, Family::julia}) {
      for (const char* zoom : {"0.001", "0.1", "1e30"}) expect_twin({family, power, {}}, view_at("90", "0", zoom), 100);
    }
  }
}

TEST(Kernel, MatchesItsTwinOnBothSidesOfPerturbation) {
  const char* re = "-0.743643887037158704752191506114774";
  const char* im = "0.131825904205311970493132056385139";
  EXPECT_FALSE(needs_reference({}, view_at(re, im, "5e8").height() * (1.0 / tile_side)));
  EXPECT_TRUE(needs_reference({}, view_at(re, im, "6e8").height() * (1.0 / tile_side)));
  for (const char* zoom : {"1e4", "5e8", "6e8", "1e15", "1e25"}) expect_twin({}, view_at(re, im, zoom), 30'000);
}

TEST(Kernel, MatchesItsTwinOnBothSidesOfRescalingAndOfADoublesRange) {
  for (const char* zoom : {"1e117", "1e121", "1e300", "1e310", "1e330", "1e2500"})
    expect_twin({}, view_at("0", "1", zoom), 10'000, {}, {}, 12);
  expect_twin({}, view_at("-2", "0", "1e400"), 2000);
}

TEST(Kernel, MatchesItsTwinAtRandomPlaces) {
  for (unsigned seed = 1; seed <= 6; ++seed) expect_twin({}, boundary_view({}, 9.0 * seed, seed), 100'000);
}

TEST(Kernel, MatchesItsTwinWithADistantReference) {
  expect_twin({}, boundary_view({}, 40, 3), 100'000, {}, {30'000, -20'000});
}

TEST(Kernel, MatchesItsTwinOnTheWayToASmallCopy) {
  for (const std::int64_t exponent : {-14, -22, -60, -700}) {
    const View copy = copy_near(point("0", "1"), Wide(1, exponent));
    // The picture is 2-fold at half the way, 4-fold at three quarters, and so on, and d has zeros in it.
    for (const double share : {0.75, 0.88, 0.97, 1.0}) {
      SCOPED_TRACE(std::to_string(exponent) + " at " + std::to_string(share));
      expect_twin({}, {copy.centre, wide_exp2(log2(copy.zoom) * share), 0}, static_cast<std::uint64_t>(-exponent * 40),
                  {}, {}, exponent < -100 ? 14 : 80);
    }
  }
}

TEST(Kernel, MatchesItsTwinThroughManyPeriodsOfASmallCopy) {
  for (const std::int64_t exponent : {-40, -450}) {
    const Point near = point("0", "1");
    const Nucleus copy =
        refined(find_nucleus(near, Wide(1, exponent), 2, 1000, {}).value(), Wide(1, 3 * exponent), {}).value();
    // Its own seahorse valley, where samples take hundreds of its periods.
    const View view{copy.centre + copy.size * WideComplex({-0.7463, 0.1102}), Wide(900) / abs(copy.size), 0};
    expect_twin({}, view, copy.period * 2000, {}, {}, exponent < -100 ? 12 : 100);
  }
}

TEST(Kernel, GivesWholeCountsAndStripesAtEveryDepth) {
  for (const double decades : {0.5, 8.0, 30.0, 140.0})
    expect_twin({}, boundary_view({}, decades, 5), 3000, stepwise_channels);
  expect_twin({}, copy_near(point("0", "1"), Wide(1, -60)), 3000, stepwise_channels);
}

class Powers : public ::testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Kernel, Powers, ::testing::Range(2, Formula::max_power + 1));

TEST_P(Powers, MatchTheirTwinPastADoublesRange) {
  const Formula formula{Family::mandelbrot, GetParam(), {}};
  for (const double decades : {0.2, 12.0, 320.0})
    expect_twin(formula, boundary_view(formula, decades, 2), 5000, {}, {}, 16);
  const View view = boundary_view(formula, 12, 4);
  expect_twin(formula, copy_near(view.centre, view.height() * 0.1, GetParam()), 4000);
}

TEST_P(Powers, MatchTheirTwinInJuliaSets) {
  // A constant near the boundary, so that orbits pass close to 0.
  const Formula formula{Family::julia, GetParam(), boundary_view({Family::mandelbrot, GetParam(), {}}, 8, 1).centre};
  for (const double decades : {0.2, 12.0})
    expect_twin(formula, boundary_view(formula, decades, 2), 5000,
                GetParam() == 2 ? Channels(Channel::stripe_average) : Channels());
  expect_twin(formula, boundary_view(formula, 310, 2), 20'000, {}, {}, 6);
  expect_twin(formula, view_at("0", "0", "30"), 5000);
}

TEST(Kernel, MatchesItsTwinAtTheCriticalPointOfADendrite) {
  for (const char* zoom : {"1e20", "1e200"})
    expect_twin({Family::julia, 2, point("0", "1")}, view_at("0", "0", zoom), 5000);
}

double whole_count_at(double c, std::uint64_t limit) {
  Samples samples(Channel::whole_count);
  iterate({{}, Point{} + WideComplex({c, 0}), WideComplex({1e-3, 0}), {}, limit}, nullptr, {0, 0, 8, 8}, samples);
  return std::isinf(samples.count[0]) ? HUGE_VAL : samples.whole[0];
}

TEST(Kernel, GivesTheKnownWholeCounts) {
  for_each_target([] {
    EXPECT_EQ(whole_count_at(2, 100), 2);
    EXPECT_EQ(whole_count_at(1, 100), 3);
    EXPECT_EQ(whole_count_at(0.26, 30), 30);
    EXPECT_EQ(whole_count_at(0.26, 29), HUGE_VAL);
    for (const double c : {0.25, -0.1, -1.0}) EXPECT_EQ(whole_count_at(c, 10'000), HUGE_VAL) << c;
  });
}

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
  const Sampled tile({}, copy_near(point("0", "1"), Wide(1, -80)), 20'000);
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
  EXPECT_LT(Sampled({}, view, 10'000'000).effort.steps, 3 * low.effort.steps);
  EXPECT_LT(low.effort.undecided, tile_area / 100);
}

TEST(Interior, EndsAtOnceUnderALimitBeyond32Bits) {
  for (const char* zoom : {"100", "1e60"}) {
    const Sampled tile({}, view_at("-0.1", "0.2", zoom), std::uint64_t{1} << 40);
    EXPECT_EQ(std::ranges::count(tile.samples->count, HUGE_VAL), tile_area);
    EXPECT_EQ(tile.effort.undecided, 0);
  }
}

TEST(Orbit, StopsAtThePeriodOfACopyInView) {
  EXPECT_EQ(critical_orbit({}, {point("-1.7548776662466927600495", "0"), Wide(1e-15), 1'000'000}, {}).last(), 3);
}

TEST(Orbit, SaysWhyItEnded) {
  const auto end_at = [](const char* re, std::uint64_t limit) {
    return critical_orbit({}, {point(re, "0"), Wide(1e-30), limit, true}, {}).end;
  };
  EXPECT_EQ(end_at("-1", 1000), Orbit::End::complete);
  EXPECT_EQ(end_at("0.25", 1000), Orbit::End::limit);
  EXPECT_EQ(end_at("-0.75", 100'000'000), Orbit::End::parabolic);
  // This one creeps too, but escapes after seven million steps.
  EXPECT_EQ(end_at("0.2500000000002", 100'000'000), Orbit::End::complete);
}

TEST(Orbit, StopsWhenCancelled) {
  const std::atomic<bool> stop = true;
  EXPECT_THROW(critical_orbit({}, {point("0.25", "0"), Wide(1, -9000), 1'000'000'000}, Cancel(stop)), Cancelled);
}

}  // namespace
}  // namespace mandelreel::testing
