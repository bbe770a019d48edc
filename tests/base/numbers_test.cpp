#include <random>

#include "base/numeric/any_orbit.h"
#include "base/numeric/fourier_orbit.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Decimal, KeepsEveryDigit) {
  const std::string text = "-0." + std::string(3000, '7') + '1';
  EXPECT_EQ(decimal(text).text(), text);
  EXPECT_EQ((decimal("0.1") + decimal("1e-5000") - decimal("0.1")).text(), "1e-5000");
  EXPECT_EQ(decimal("1.500E+03").text(), "1500");
  EXPECT_EQ(decimal("0.00125").scientific(), "1.25e-3");
}

TEST(Decimal, RefusesWhatIsNotANumber) {
  for (const char* text : {"", ".", "-", "1e", "1.2.3", "nan", "0x10", "1e99999999999999999999", "1 2"})
    EXPECT_FALSE(Decimal::parse(text)) << text;
}

TEST(Decimal, RoundsHalfAwayFromZero) {
  EXPECT_EQ(decimal("-0.12350").rounded(3).text(), "-0.124");
  EXPECT_EQ(decimal("0.9996").rounded(3).text(), "1");
}

TEST(Decimal, ConvertsToTheNearestDouble) {
  for (const double value : {0.1, -0.75, 29.97, 1e-300, 123456789.125})
    EXPECT_EQ(Decimal(FloatExp(value)).narrow(), value);
  EXPECT_NEAR(log2(decimal("1e100000").float_exp()), 100000 * std::log2(10.0), 1e-9);
  EXPECT_DOUBLE_EQ(decimal("-0.3").fraction_of(FloatExp(0.25)), 0.8);
}

TEST(FloatExp, AgreesWithDoublesAtAnyExponent) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> part(-4, 4);
  for (int i = 0; i < 200; ++i) {
    const Complex a{part(random), part(random)};
    const Complex b{part(random), part(random)};
    const std::int64_t scale = -static_cast<std::int64_t>(random() % 1'000'000);
    EXPECT_EQ((ComplexExp(a, scale) * ComplexExp(b, scale)).narrow(2 * scale), a * b);
    EXPECT_EQ((ComplexExp(a, scale) + ComplexExp(b, scale)).narrow(scale), a + b);
  }
  EXPECT_TRUE((FloatExp(3, -9000) - FloatExp(3, -9000)).is_zero());
  EXPECT_TRUE(FloatExp(1, -9000) < FloatExp(1, -8999));
}

/// The orbit of i doubles its error about every step, so it uses up all the bits.
template <class Fast>
void follow_beside_twin(std::int64_t bits) {
  const Point c = point("0", "1") + ComplexExp({0.3, 0.7}, 70 - bits);
  Fast fast({}, c, bits);
  ExactOrbit exact({}, c, 2, bits + 64);
  int steps = 0;
  for (; norm(exact.value().narrow()) < 4; ++steps) {
    fast.set_precision(bits - steps);
    fast.step();
    exact.step();
    ASSERT_LT(abs(fast.value() - exact.value()).narrow(), 1e-14) << bits << " bits, step " << steps;
  }
  EXPECT_GT(steps, (bits - 70) * 3 / 4);
  EXPECT_LT(abs(fast.long_value().narrow() - exact.value().narrow()), 1e-14);
}

TEST(DigitOrbit, FollowsItsMultiprecisionTwin) {
  for_each_target([] {
    for (const std::int64_t bits : {100, 431, 1000, 3333, 8000}) follow_beside_twin<DigitOrbit>(bits);
  });
}

TEST(FourierOrbit, FollowsItsMultiprecisionTwinThroughEveryLength) {
  for_each_target([] { follow_beside_twin<FourierOrbit>(10'000); });
}

// A fraction's digits repeat, so the columns of its square add up as far as any can. An error in any digit would stay
// in the difference.
TEST(FourierOrbit, IsExactForRepeatingDigitsAtAnyLength) {
  for (const std::int64_t bits : {70'000, 147'000, 2'000'000}) {
    const std::string thirds = "0." + std::string(static_cast<std::size_t>(bits / 3), '3');
    const Point z = point(thirds, "-" + thirds);
    FourierOrbit orbit(z, point("0", "0." + std::string(static_cast<std::size_t>(bits / 3), '2')), bits);
    orbit.step();
    EXPECT_LT(orbit.value().exponent, -bits) << bits;
  }
}

}  // namespace
}  // namespace mandelreel::testing
