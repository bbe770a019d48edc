#include <random>

#include "fractal/search/nucleus.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Kernel, MatchesItsTwinOnTheWholeSet) { expect_twin({}, view_at("-0.5", "0", "1.3"), 500, {.compared = 400}); }

TEST(Kernel, MatchesItsTwinFarOutside) {
  for (const int power : {2, 8}) {
    for (const Family family : {Family::mandelbrot, Family::julia}) {
      for (const char* zoom : {"0.001", "0.1", "1e30"})
        expect_twin({Power{power}, family}, view_at("90", "0", zoom), 100);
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
    expect_twin({}, view_at("0", "1", zoom), 10'000, {.compared = 12});
  expect_twin({}, view_at("-2", "0", "1e400"), 2000);
}

TEST(Kernel, MatchesItsTwinAtRandomPlaces) {
  for (unsigned seed = 1; seed <= 6; ++seed) expect_twin({}, boundary_view({}, 9.0 * seed, seed), 100'000);
}

TEST(Kernel, MatchesItsTwinWithADistantReference) {
  expect_twin({}, boundary_view({}, 40, 3), 100'000, {.away = {30'000, -20'000}});
}

TEST(Kernel, MatchesItsTwinOnTheWayToASmallCopy) {
  for (const std::int64_t exponent : {-14, -22, -60, -700}) {
    const View copy = copy_near(point("0", "1"), FloatExp(1, exponent));
    // The picture is 2-fold at half the way, 4-fold at three quarters, and so on, and d has zeros in it.
    for (const double share : {0.75, 0.88, 0.97, 1.0}) {
      SCOPED_TRACE(std::to_string(exponent) + " at " + std::to_string(share));
      expect_twin({}, {copy.centre, floatexp_exp2(log2(copy.zoom) * share), 0},
                  static_cast<std::uint64_t>(-exponent * 40), {.compared = exponent < -100 ? 14 : 80});
    }
  }
}

TEST(Kernel, MatchesItsTwinThroughManyPeriodsOfASmallCopy) {
  for (const std::int64_t exponent : {-40, -450}) {
    const Point near = point("0", "1");
    const Nucleus copy =
        refined(find_nucleus(near, FloatExp(1, exponent), 2, 1000, {}).value(), FloatExp(1, 3 * exponent), {}).value();
    // Its own seahorse valley, where samples take hundreds of its periods.
    const View view{copy.centre + copy.size * ComplexExp({-0.7463, 0.1102}), FloatExp(900) / abs(copy.size), 0};
    expect_twin({}, view, copy.period * 2000, {.compared = exponent < -100 ? 12 : 100});
  }
}

TEST(Kernel, GivesEachStepwiseChannelByItself) {
  for (const Channel channel : {Channel::whole_count, Channel::stripe_average, Channel::cross_trap}) {
    for (unsigned seed = 1; seed <= 3; ++seed)
      expect_twin({}, boundary_view({}, 7.0 * seed, seed), 30'000, {.extras = channel, .compared = 100});
    expect_twin({}, view_at("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139", "1e12"),
                9000, {channel});
  }
  expect_twin({}, view_at("-1.99999999", "0", "1e12"), 3000, {Channel::whole_count});
}

TEST(Kernel, TakesFewExtraStepsForWholeCountsAndStripes) {
  const View view = boundary_view({}, 60, 1);
  for (const Channel channel : {Channel::whole_count, Channel::stripe_average})
    EXPECT_LT(Sampled({}, view, 100'000, {channel}).effort.steps, 2 * Sampled({}, view, 100'000).effort.steps);
}

TEST(Kernel, GivesWholeCountsStripesAndTrapsAtEveryDepth) {
  for (const double decades : {0.5, 8.0, 30.0, 140.0})
    expect_twin({}, boundary_view({}, decades, 5), 3000, {stepwise_channels});
  expect_twin({}, copy_near(point("0", "1"), FloatExp(1, -60)), 3000, {stepwise_channels});
}

class Powers : public ::testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Kernel, Powers, ::testing::Range(2, Formula::max_power + 1));

TEST_P(Powers, MatchTheirTwinPastADoublesRange) {
  const Formula formula{Power{GetParam()}};
  for (const double decades : {0.2, 12.0, 320.0})
    expect_twin(formula, boundary_view(formula, decades, 2), 5000, {.compared = 16});
  const View view = boundary_view(formula, 12, 4);
  expect_twin(formula, copy_near(view.centre, view.height() * 0.1, GetParam()), 4000);
}

TEST_P(Powers, MatchTheirTwinInJuliaSets) {
  // A constant near the boundary, so that orbits pass close to 0.
  const Formula formula{Power{GetParam()}, Family::julia, boundary_view({Power{GetParam()}}, 8, 1).centre};
  for (const double decades : {0.2, 12.0})
    expect_twin(formula, boundary_view(formula, decades, 2), 5000,
                {GetParam() == 2 ? Channels(Channel::stripe_average) : Channels()});
  expect_twin(formula, boundary_view(formula, 310, 2), 20'000, {.compared = 6});
  expect_twin(formula, view_at("0", "0", "30"), 5000);
}

TEST_P(Powers, MatchTheirTwinWhereOrbitsCreep) {
  const Formula formula{Power{GetParam()}};
  std::mt19937 random(static_cast<unsigned>(GetParam()));
  const auto between = [&](double low, double high) {
    return std::lerp(low, high, static_cast<double>(random()) * 0x1p-32);
  };
  const std::uint64_t limit = 30'000;
  // The cusp, the neck, and the root of a smaller bulb. Near the tangent there, points creep for 2π / (q t) steps.
  for (const int q : {1, 2, 3 + static_cast<int>(random() % 5)}) {
    SCOPED_TRACE(q);
    Point c;
    double distance = HUGE_VAL;
    for (int attempt = 0; distance > 1; ++attempt) {
      ASSERT_LT(attempt, 50);
      const double t = 2 * std::numbers::pi / (q * between(1e4, 2e4));
      c = with_multiplier(turn(360.0 / q) * Complex{1 + between(-0.4, q) * t * t, t}, formula.power());
      distance = Sampled(formula, {c, FloatExp(1e22), 0}, limit, {.side = 8}).samples->distance[0] * 5e-23;
    }
    // Errors grow with the distance from the reference.
    expect_twin(formula, {c, FloatExp(4 / distance * between(4, 8)), 0}, limit,
                {.away = turn(between(0, 360)) * between(100, 400), .side = 8, .compared = 5});
  }
}

TEST(Kernel, MatchesItsTwinThroughAMillionStepsAtTheCusp) {
  expect_twin({}, view_at("0.25000000001", "0", "1e18"), 2'000'000, {.away = {200, 0}, .side = 8, .compared = 3});
}

TEST(Kernel, MatchesItsTwinAtTheCriticalPointOfADendrite) {
  for (const char* zoom : {"1e20", "1e200"})
    expect_twin({Power{2}, Family::julia, point("0", "1")}, view_at("0", "0", zoom), 5000);
}

double whole_count_at(double c, std::uint64_t limit) {
  Samples samples(Channel::whole_count);
  iterate({{}, Point{} + ComplexExp({c, 0}), ComplexExp({1e-3, 0}), {}, limit, {.textbook = true}}, nullptr,
          {0, 0, 8, 8}, samples);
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

}  // namespace
}  // namespace mandelreel::testing
