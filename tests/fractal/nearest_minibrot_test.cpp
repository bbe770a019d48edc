#include "fractal/search/nearest_minibrot.h"

#include "director/common/quick_coarse_view.h"
#include "fractal/search/nucleus.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(NearestCopy, TellsBulbsFromCopies) {
  for (const auto& [re, im, power, bulb] : {std::tuple{"-1", "0", 2, true},
                                            {"-0.12256", "0.74486", 2, true},
                                            {"-1.3107", "0", 2, true},
                                            {"0", "1", 3, true},
                                            {"-1", "0", 8, true},
                                            {"-1.75488", "0", 2, false},
                                            {"-0.15652", "1.03225", 2, false},
                                            {"0.26443", "1.26005", 3, false}}) {
    EXPECT_EQ(is_bulb(find_nucleus(point(re, im), FloatExp(0.01), power, 100, {}).value(), {}), bulb)
        << re << ' ' << im;
  }
}

TEST(NearestCopy, IsATrueCopyWithinTheView) {
  for (const View& view : {View{point("-0.5", "0"), FloatExp(1)}, View{point("-0.745", "0.113"), FloatExp(100)},
                           View{point("0.275", "0.007"), FloatExp(300)}, View{point("0", "1"), FloatExp(1e30)}}) {
    const NearMinibrot copy = nearest_minibrot({}, view, {}).value();
    EXPECT_LT(view.distance_to(copy.view.centre), view.height() * 0.7);
    // A bulb's parent would fill much more.
    EXPECT_NEAR(quick_coarse_view(copy.view, {24, 24}, {}).inside, 0.08, 0.03) << copy.period;
  }
}

TEST(NearestCopy, IsFoundInTheBurningShip) {
  const Shot ship = shot_of("fractal: {formula: burning-ship}\nkeyframes: [{centre: [-1.8, 0], zoom: 4}]");
  EXPECT_LT(FloatExp(20), nearest_minibrot(ship.fractal.formula(), ship.keyframes[0].view, {}).value().view.zoom);
}

}  // namespace
}  // namespace mandelreel::testing
