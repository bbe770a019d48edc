#include <random>

#include "fractal/kernel/analytic/return_queue.h"
#include "fractal/kernel/exact_kernel.h"
#include "fractal/reference/return_table.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

// Lethal Weapon and Verstoppertje are locations of rust-fractal's collection.
View lethal_weapon(const char* zoom) {
  return view_at("-0.645634809058214651209633108916056983079898753741306",
                 "0.3579298629440811751128697210401973900625571036003455", zoom);
}

Complex value_at(const TaylorSeries& series, Complex t, Complex g) {
  Complex sum;
  for (std::size_t j = TaylorSeries::rows; j-- > 0;) {
    Complex row;
    for (std::size_t i = TaylorSeries::degree_of_row(j) + 1; i-- > 0;) row = row * t + series.at(i, j);
    sum = sum * g + row;
  }
  return sum;
}

TEST(TaylorSeries, SquaresAndMultipliesAsItsValuesDo) {
  std::mt19937 random(1);
  std::uniform_real_distribution part(-1.0, 1.0);
  TaylorSeries series;
  for (std::size_t j = 0; j < TaylorSeries::rows; ++j) {
    for (std::size_t i = j == 0 ? 1 : 0; i <= TaylorSeries::degree_of_row(j); ++i)
      series.at(i, j) = {part(random), part(random)};
  }
  const Complex linear{0.3, -0.7};
  TaylorSeries stepped = series;
  stepped.apply_quadratic(linear, 0.5);
  // The terms that are cut off are about 0.1¹³.
  const Complex t{0.06, 0.08};
  const Complex g{0.001, 0};
  const Complex z = value_at(series, t, g);
  EXPECT_LT(abs(value_at(series.times(series), t, g) - z * z), 1e-11);
  EXPECT_LT(abs(value_at(stepped, t, g) - (linear * z + z * z * 0.5)), 1e-11);
}

TEST(ReturnTable, HasMapsThatMatchSingleSteps) {
  const View view = lethal_weapon("1e20");
  const Reference reference(Formula{}, {view.centre, view.height(), 100'000}, {}, {});
  const ReferenceOrbit& orbit = reference.as<AnalyticReference>().critical;
  const ReturnTable table(orbit, Formula{}, {});
  ASSERT_GT(table.size(), 10);
  for (std::size_t number = 0; number < table.size(); ++number) {
    const ReturnMap& map = table[number];
    EXPECT_GT(table.count_serving(static_cast<double>(map.log_s)), number);
    const Complex t = turn(71.0 * static_cast<double>(number)) * 0.7;
    const Complex g = turn(113.0 * static_cast<double>(number)) * 0.5;
    const Complex c = g * pow2(map.log_c);
    Complex z = t * pow2(map.log_s) + c;
    for (std::size_t m = 1; m < map.steps; ++m) z = (orbit.point(m) * 2.0 + z) * z + c;
    EXPECT_LT(abs(value_at(map.z, t, g) * pow2(map.unit) - z), abs(z) * 0x1p-20) << map.steps << " steps";
  }
  EXPECT_EQ(table.count_serving(0), 0);
}

TEST(ReturnQueue, ClosesOnceItsVisitsSaveTooLittle) {
  const View view = lethal_weapon("1e20");
  const Reference reference(Formula{}, {view.centre, view.height(), 100'000}, {}, {});
  const ReturnTable table(reference.as<AnalyticReference>().critical, Formula{}, {});
  const auto queue = std::make_unique<ReturnQueue>();
  queue->open(table, 2, -70, 5);
  const ReturnQueue::State near_zero{{1e-9, 0}, {1e-9, 0}};
  queue->record(10 * tile_area, 1000.0 * 10 * tile_area);
  EXPECT_GT(queue->offer(0, near_zero), 0);
  queue->record(100 * tile_area, 100.0 * 100 * tile_area);
  EXPECT_EQ(queue->offer(1, near_zero), 0);
  EXPECT_EQ(queue->take().ids.size(), 1) << "a sample that was waiting is lost";
}

struct SlowPlace {
  const char* name;
  std::function<std::pair<Formula, View>()> find;
  Complex away{};  ///< From the tile's middle to the reference, in samples.
  /// Of the effort without maps. They only break even where linear skips already span most of a period.
  double most_effort = 0.8;

  friend std::ostream& operator<<(std::ostream& out, const SlowPlace& place) { return out << place.name; }
};

/// The minibrot that is nearest to a point of the boundary.
std::pair<Formula, View> minibrot(int power, double decades, unsigned seed) {
  const Formula formula{Power{power}};
  const View near = boundary_view(formula, decades, seed);
  return {formula, copy_near(near.centre, near.height(), power)};
}

/// Lethal Weapon at 1e28 is so dense that only a closer view, beside it, has samples that are clear of the set.
constexpr Complex to_lethal_weapon{3000, 2000};
std::pair<Formula, View> beside_lethal_weapon() {
  View view = lethal_weapon("1e30");
  view.centre = view.centre + view.height() * (turn(20) * to_lethal_weapon * (-1.0 / 32));
  return {Formula{}, view};
}

std::pair<Formula, View> julia_set() {
  Formula formula;
  formula.family = Family::julia;
  formula.constant = lethal_weapon("1").centre;
  return {formula, {beside_lethal_weapon().second.centre, FloatExp(1e30), 0}};
}

class ReturnMaps : public ::testing::TestWithParam<SlowPlace> {};
INSTANTIATE_TEST_SUITE_P(
    Places, ReturnMaps,
    ::testing::Values(SlowPlace{"SlowCycleOfASmallCopy", beside_lethal_weapon, to_lethal_weapon},
                      SlowPlace{"JuliaSet", julia_set, to_lethal_weapon},
                      SlowPlace{"Minibrot", [] { return minibrot(2, 14, 1); }, {150, -90}},
                      SlowPlace{"CubicMinibrot", [] { return minibrot(3, 14, 2); }, {-70, 40}},
                      SlowPlace{"MinibrotOfPowerEight", [] { return minibrot(8, 14, 3); }, {5, 3}, 1.1},
                      SlowPlace{"RescaledMinibrot", [] { return minibrot(2, 140, 4); }, {200, 300}, 1.1}),
    [](const auto& each) { return each.param.name; });

TEST_P(ReturnMaps, SkipStepsAndMatchTheTwin) {
  const auto [formula, view] = GetParam().find();
  constexpr std::uint64_t limit = 400'000;
  const Complex away = GetParam().away;
  expect_twin(formula, view, limit, {.away = away, .side = 32, .compared = 12});
  const Sampled mapped(formula, view, limit, {.away = away});
  const Sampled stepped(formula, view, limit, {.away = away, .options = {.return_maps = false}});
  EXPECT_NE(mapped.effort.steps, stepped.effort.steps) << "no sample took a map";
  EXPECT_LT(static_cast<double>(mapped.effort.steps) / static_cast<double>(stepped.effort.steps),
            GetParam().most_effort);
  std::size_t differently_inside = 0;
  for (std::size_t i = 0; i < tile_area; ++i) {
    const bool is_clear = std::min(mapped.samples->distance[i], stepped.samples->distance[i]) > 1e-3F;
    differently_inside +=
        is_clear && std::isinf(mapped.samples->count[i]) != std::isinf(stepped.samples->count[i]) ? 1 : 0;
  }
  EXPECT_EQ(differently_inside, 0);
}

TEST(ReturnMapsAtANucleus, LeaveAPeriodToOneLinearSkip) {
  const auto [formula, view] = minibrot(2, 140, 4);
  EXPECT_LE(Sampled(formula, view, 200'000).effort.steps,
            Sampled(formula, view, 200'000, {.options = {.return_maps = false}}).effort.steps);
}

TEST(ReturnMapsInDust, ResolveItAtAboutTheSameCounts) {
  const View view = lethal_weapon("2e16");
  const Sampled mapped(Formula{}, view, 1'000'000, {.grain = 1});
  const Sampled stepped(Formula{}, view, 1'000'000, {.grain = 1, .options = {.jumps = false, .return_maps = false}});
  std::size_t dust = 0;
  std::size_t different = 0;
  for (std::size_t i = 0; i < tile_area; ++i) {
    if (stepped.samples->distance[i] > 0) continue;
    ++dust;
    // Plain samples are judged every eight steps, from wherever they began.
    different += std::abs(mapped.samples->count[i] - stepped.samples->count[i]) > 16 ? 1 : 0;
  }
  EXPECT_GT(dust, tile_area / 10);
  EXPECT_LT(different, dust / 20);
}

TEST(LinearSkips, AllowForTheLeverageOfASampleThatRebasedEarly) {
  const View view = view_at("-1.7686787211265235234445941138665366377528770515670796752",
                            "-0.0017711960190498349500389907187858417341708313481088266", "1e36");
  const Lattice lattice{Formula{}, view.centre, view.height() * Complex{1.0 / 540, 0}, {-32, -32}, 2'000'000};
  const Reference reference(Formula{}, {view.centre, view.height() * (1.0 / 2048), lattice.limit}, {}, {});
  Samples samples(basic_channels);
  iterate(lattice, &reference, {0, 0, tile_side, tile_side / 2}, samples);
  const ExactSample exact = iterate_exactly(lattice, {62, 1});
  EXPECT_LT(std::abs(samples.count[tile_index(62, 1)] - exact.count) * std::numbers::ln2 * exact.distance, 1e-3);
}

}  // namespace
}  // namespace mandelreel::testing
