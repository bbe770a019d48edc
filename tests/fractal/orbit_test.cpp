#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Orbit, StopsAtThePeriodOfACopyInView) {
  EXPECT_EQ(critical_orbit({}, {point("-1.7548776662466927600495", "0"), FloatExp(1e-15), 1'000'000}, {}).last(), 3);
}

TEST(Orbit, SaysWhyItEnded) {
  const auto end_at = [](const char* re, std::uint64_t limit) {
    return critical_orbit({}, {point(re, "0"), FloatExp(1e-30), limit, true}, {}).end;
  };
  EXPECT_EQ(end_at("-1", 1000), Orbit::End::complete);
  EXPECT_EQ(end_at("0.25", 1000), Orbit::End::limit);
  EXPECT_EQ(end_at("-0.75", 100'000'000), Orbit::End::parabolic);
  // This one creeps too, but escapes after seven million steps.
  EXPECT_EQ(end_at("0.2500000000002", 100'000'000), Orbit::End::complete);
}

TEST(Orbit, StopsWhenCancelled) {
  const std::atomic<bool> stop = true;
  EXPECT_THROW(critical_orbit({}, {point("0.25", "0"), FloatExp(1, -9000), 1'000'000'000}, Cancel(stop)), Cancelled);
}

TEST(Orbit, TellsItsProgress) {
  std::vector<double> told;
  critical_orbit({}, {point("0.25", "0"), FloatExp(1e-90), 200'000}, {}, [&](double done) { told.push_back(done); });
  ASSERT_GT(told.size(), 3);
  EXPECT_TRUE(std::ranges::is_sorted(told));
  EXPECT_NEAR(told.back(), 0.95, 0.05);
}

TEST(CompressedOrbit, KeepsEveryPointToItsRounding) {
  for (const int power : {2, 5}) {
    const Formula formula{Power{power}};
    const View view = boundary_view(formula, 330, 3);
    // Beside a small copy of power 2, the orbit passes nearer to 0 than a double can say.
    const View copy = copy_near(view.centre, view.height(), power);
    ReferenceBounds reach{copy.centre, copy.height() * FloatExp(1, -3000), 20'000};
    const Orbit whole = critical_orbit(formula, reach, {});
    reach.uncompressed = CompressedOrbit::block;
    const ReferenceOrbit packed(critical_orbit(formula, reach, {}), formula, {}, Cancel());
    ASSERT_EQ(whole.tiny.size() > 1, power == 2);
    ASSERT_EQ(packed.last(), whole.last());
    // Near its end the orbit is chaotic at the precision that is left.
    for (std::size_t m = 1; m < whole.last() * 3 / 4; ++m) {
      const ComplexExp z = whole.widened(m, whole.points[m]);
      ASSERT_LT(log2(abs(packed.float_exp(m) - z)), log2(abs(z)) - 50) << m;
    }
  }
}

TEST(CompressedOrbit, TakesUnderOneAndAHalfBytesAStep) {
  // The second is as chaotic as an orbit can be: errors double at every step.
  for (const auto& [re, radius] : {std::pair{"0.2500000002", FloatExp(1e-30)}, {"-1.99999", FloatExp(1, -7000)}}) {
    const auto made = [centre = point(re, "0"), reach = radius](std::uint64_t limit) {
      return ReferenceOrbit(critical_orbit({}, {centre, reach, limit, false, CompressedOrbit::block}, {}), {}, {},
                            Cancel());
    };
    const ReferenceOrbit shorter = made(1000);
    const ReferenceOrbit longer = made(6000);
    ASSERT_EQ(longer.last(), 6000);
    EXPECT_LT(longer.bytes() - shorter.bytes(), 7500) << re;
  }
}

TEST(CompressedOrbit, GivesTheRightSamples) {
  const Sampling packed{.side = 16, .uncompressed = CompressedOrbit::block, .compared = 8};
  expect_twin({}, view_at("0.25000001", "0", "1e13"), 100'000, packed);
  const View around = boundary_view({}, 150, 2);
  const View copy = copy_near(around.centre, around.height());
  expect_twin({}, {copy.centre, copy.zoom * 0.2, 0}, 30'000, packed);
  const Formula julia{Power{3}, Family::julia, boundary_view({Power{3}}, 8, 1).centre};
  for (const Formula& formula : {Formula(), julia}) {
    Sampling striped = packed;
    striped.extras = stepwise_channels;
    expect_twin(formula, boundary_view(formula, 200, 2), 20'000, striped);
  }
}

}  // namespace
}  // namespace mandelreel::testing
