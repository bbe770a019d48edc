#include "fractal/reference/jump_table.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

/// A deep view of the boundary close to a point, whose orbits are long.
View view_near(const Formula& formula, const Point& near, double height) {
  View view{near, FloatExp(4 / height), 0};
  while (log2(view.zoom) < 75) {
    const Sampled tile(formula, view, 300'000, {.side = 32});
    std::size_t chosen = 0;
    const auto cost = [&](std::size_t i) {
      return tile.samples->count[i] * std::max(0.02F, tile.samples->distance[i]);
    };
    for (std::size_t i = 0; i < tile_area; ++i) chosen = cost(i) < cost(chosen) ? i : chosen;
    const std::size_t row = chosen / tile_side;
    const Complex position{static_cast<double>(chosen % tile_side), static_cast<double>(row)};
    view.centre = tile.lattice.centre + applied(tile.lattice.axes(), ComplexExp(tile.lattice.origin + position));
    view.zoom = view.zoom * 64.0;
  }
  return view;
}

struct Valley {
  int power;
  const char* re;
  const char* im;
  double height;
};

class Jumps : public ::testing::TestWithParam<Valley> {};
// The seahorses, the elephants, the sceptres, and the seahorses of power 3.
INSTANTIATE_TEST_SUITE_P(Valleys, Jumps,
                         ::testing::Values(Valley{2, "-0.75", "0.002", 4e-5}, Valley{2, "0.25001", "0", 4e-7},
                                           Valley{2, "-1.25", "0.001", 2e-5}, Valley{3, "0.384910", "0", 8e-7}),
                         [](const auto& each) { return std::to_string(each.index); });

TEST_P(Jumps, SkipStepsAndMatchTheTwin) {
  const auto [power, re, im, height] = GetParam();
  const Formula formula{Power{power}};
  const View view = view_near(formula, point(re, im), height);
  expect_twin(formula, view, 1'000'000, {.compared = 12});
  const Sampled jumping(formula, view, 1'000'000, {.grain = 1, .options = {.return_maps = false}});
  const Sampled stepping(formula, view, 1'000'000, {.grain = 1, .options = {.jumps = false, .return_maps = false}});
  EXPECT_LT(jumping.effort.steps, stepping.effort.steps);
  // Dust is resolved at the same counts, but for samples on the edge between two of them.
  std::size_t different = 0;
  for (std::size_t i = 0; i < tile_area; ++i) {
    const double slack = 0.01 + 2e-3 / std::max<double>(stepping.samples->distance[i], 1e-3);
    different += std::abs(jumping.samples->count[i] - stepping.samples->count[i]) > slack ? 1 : 0;
  }
  EXPECT_LT(different, tile_area / 200);
}

TEST(JumpTable, HasSquaresAboutZeroAndAboutASlowCycle) {
  EXPECT_FALSE(JumpTable({0, 1}, 2).has_slow_cycle());
  const JumpTable table({-0.75, 0.001}, 2);
  ASSERT_TRUE(table.has_slow_cycle());
  constexpr double zero_norm = 1.0 / 16;
  EXPECT_FALSE(table.square_of({1, 1}, zero_norm));
  for (int i = 0; i < 500; ++i) {
    for (const Complex centre : {Complex{-0.5, 0.0005}, Complex{}}) {
      const Complex z = centre + turn(37.0 * i) * (0.24 * std::pow(0.97, i));
      const JumpTable::Square square = table.square_of(z, zero_norm).value();
      EXPECT_LE(abs(z - square.centre), square.radius);
      EXPECT_EQ(square.is_beside_zero(), centre == Complex{});
    }
  }
}

TEST(JumpsInAWideJuliaSet, SkipStepsAndMatchTheTwin) {
  Formula formula;
  formula.family = Family::julia;
  formula.constant = point("-0.75", "0.001");
  const View view = view_at("0.1", "0.2", "3");
  expect_twin(formula, view, 100'000);
  EXPECT_LT(Sampled(formula, view, 100'000).effort.steps,
            Sampled(formula, view, 100'000, {.options = {.jumps = false}}).effort.steps / 2);
}

}  // namespace
}  // namespace mandelreel::testing
