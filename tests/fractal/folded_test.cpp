#include <complex>
#include <map>
#include <random>

#include "fractal/formula/named_steps.h"
#include "fractal/search/folded_minibrot.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

Formula formula_named(std::initializer_list<std::pair<const char*, int>> entries) {
  std::vector<Step> steps;
  for (const auto& [name, power] : entries) steps.push_back(step_named(name, power));
  return {rule_of(steps)};
}

const Formula& ship() {
  static const Formula formula = formula_named({{"burning-ship", 2}});
  return formula;
}

Formula julia_of(Formula formula) {
  formula.constant = boundary_view(formula, 6, 1).centre;
  formula.family = Family::julia;
  return formula;
}

TEST(Folded, NamedStepsAreThoseOfTheManual) {
  using Z = std::complex<double>;
  const auto real_folded = [](Z z) { return Z(std::abs(z.real()), z.imag()); };
  for (int i = 0; i < 24; ++i) {
    const Z z = std::polar(1.1, 0.27 * i);
    const double x = z.real();
    const double y = z.imag();
    const Z cube = z * z * z;
    const Z across = std::pow(Z(std::abs(x), -y), 2);
    const Z along = std::pow(Z(x, -std::abs(y)), 2);
    for (const auto& [name, power, expected] : std::initializer_list<std::tuple<const char*, int, Z>>{
             {"mandelbrot", 3, cube},
             {"burning-ship", 3, std::pow(Z(std::abs(x), std::abs(y)), 3)},
             {"tricorn", 3, std::conj(cube)},
             {"celtic", 3, real_folded(cube)},
             {"buffalo", 3, Z(std::abs(cube.real()), std::abs(cube.imag()))},
             {"perpendicular-mandelbrot", 2, across},
             {"perpendicular-ship", 2, along},
             {"perpendicular-celtic", 2, real_folded(across)},
             {"perpendicular-buffalo", 2, real_folded(along)},
             {"celtic-tricorn", 2, real_folded(std::conj(z * z))}}) {
      EXPECT_LT(abs(step_named(name, power)({x, y}, {}) - Complex{expected.real(), expected.imag()}), 1e-12) << name;
    }
  }
}

class EachFormula : public ::testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(Folded, EachFormula, ::testing::ValuesIn(step_names()),
                         [](const auto& each) { return std::to_string(each.index); });

TEST_P(EachFormula, MatchesItsTwinAtEveryDepthAndPower) {
  const NamedStep& named = step_named(GetParam());
  const auto seed = static_cast<unsigned>(&named - named_steps().data());
  for (int power = 2; power <= (named.any_power ? Formula::max_power : 2); ++power) {
    SCOPED_TRACE(power);
    const Formula formula = formula_named({{GetParam().c_str(), power}});
    for (const double decades : {0.3, 11.0 + 4 * power})
      expect_twin(formula, boundary_view(formula, decades, seed), 3000, {.compared = 20});
    const Formula julia = julia_of(formula);
    expect_twin(julia, boundary_view(julia, power % 2 == 0 ? 14 : 0.3, seed), 3000, {.compared = 20});
  }
}

TEST(Folded, HybridsMatchTheirTwin) {
  std::mt19937 random(5);
  for (const int length : {2, 3, 5, 16}) {
    SCOPED_TRACE(length);
    Formula formula;
    std::vector<Step> steps;
    for (int i = 0; i < length; ++i) {
      const NamedStep& named = named_steps()[random() % named_steps().size()];
      steps.push_back(named.with_power(named.any_power ? 2 + static_cast<int>(random() % 2) : 2));
    }
    formula.rule = rule_of(steps);
    for (const double decades : {0.3, 13.0, 40.0})
      expect_twin(formula, boundary_view(formula, decades, 1), 4000, {.compared = 25});
    const Formula julia = julia_of(formula);
    expect_twin(julia, boundary_view(julia, 15, 1), 4000, {.compared = 25});
  }
}

TEST(Folded, OrbitsComeBackFromAStoreAsTheyWere) {
  const Formula hybrid = formula_named({{"burning-ship", 2}, {"celtic", 2}});
  const ReferenceBounds bounds{point("-1.9", "1e-330"), FloatExp(1e-200), 500};
  std::map<std::size_t, Orbit> kept;
  const FoldedReference made(hybrid, bounds, {}, {}, {},
                             {{}, [&](std::size_t number, const Orbit& orbit) { kept.emplace(number, orbit); }});
  ASSERT_EQ(kept.size(), 2);
  const FoldedReference loaded(hybrid, bounds, {}, {}, {},
                               {[&](std::size_t number) { return std::optional(kept.at(number)); },
                                [](std::size_t, const Orbit&) { ADD_FAILURE() << "it was iterated again"; }});
  for (std::size_t phase = 0; phase < 2; ++phase) {
    const FoldedOrbit& first = made.critical[phase].orbit();
    const FoldedOrbit& second = loaded.critical[phase].orbit();
    ASSERT_EQ(second.last(), first.last());
    EXPECT_EQ(second.cut_short, first.cut_short);
    for (std::size_t m = 0; m <= first.last(); ++m) {
      EXPECT_EQ(second.points[m].z, first.points[m].z);
      EXPECT_EQ(second.points[m].power, first.points[m].power);
      EXPECT_EQ(second.step_values(m, second.points[m]).z.im, first.step_values(m, first.points[m]).z.im);
    }
  }
}

TEST(Folded, CompressedOrbitsKeepEveryPartToItsRounding) {
  const Formula hybrid = formula_named({{"burning-ship", 2}, {"celtic", 3}, {"buffalo", 2}});
  // The first has a part too small for a double, and the second one that is exactly 0.
  for (const auto& [formula, centre] : {std::pair{ship(), point("-1.9", "1e-700")},
                                        {ship(), point("-1.9", "0")},
                                        {hybrid, boundary_view(hybrid, 200, 1).centre}}) {
    ReferenceBounds bounds{centre, FloatExp(1, -3000), 2000};
    const FoldedReference whole(formula, bounds, {}, {}, {}, {});
    bounds.uncompressed = CompressedOrbit::block;
    const FoldedReference packed(formula, bounds, {}, {}, {}, {});
    ASSERT_TRUE(packed.start().orbit().rest);
    ASSERT_EQ(packed.start().last(), whole.start().last());
    for (std::size_t m = 0; m < whole.start().last(); ++m) {
      const auto parts_of = [m](const FoldedReferenceOrbit& orbit) {
        const StepValues values = orbit.orbit().step_values(m, orbit.value(m));
        return std::array{values.z.re, values.z.im, values.power.re, values.power.im};
      };
      const auto exact = parts_of(whole.start());
      const auto kept = parts_of(packed.start());
      for (std::size_t part = 0; part < exact.size(); ++part)
        ASSERT_TRUE(kept[part] == exact[part] || log2(kept[part] - exact[part]) < log2(exact[part]) - 50) << m;
    }
  }
}

TEST(Folded, CompressedOrbitsAreSmallAndGiveTheRightSamples) {
  const auto bytes_at = [](std::uint64_t limit) {
    const ReferenceBounds bounds{point("0.2500000002", "1e-20"), FloatExp(1e-40), limit, false, CompressedOrbit::block};
    return FoldedReference(ship(), bounds, {}, {}, {}, {}).bytes();
  };
  EXPECT_LT(bytes_at(11'000) - bytes_at(1000), 15'000);
  const Sampling packed{stepwise_channels, {}, 16, CompressedOrbit::block, 0, {}, 8};
  const Formula hybrid = formula_named({{"burning-ship", 2}, {"mandelbrot", 3}});
  for (const Formula& formula : {ship(), hybrid}) expect_twin(formula, boundary_view(formula, 180, 2), 5000, packed);
}

TEST(Folded, MatchesItsTwinOnTheAxesAndBesideThem) {
  for (const char* zoom : {"1e14", "1e130", "1e340"})
    expect_twin(ship(), view_at("-2", "0", zoom), 3000, {.compared = 15});
  expect_twin(ship(), view_at("-1.9", "0", "1e25"), 3000);
  // The reference's imaginary part is too small for a double, and some samples cross it.
  expect_twin(ship(), view_at("-1.9", "1e-330", "3e329"), 9000, {.compared = 10});
  for (const char* name : {"perpendicular-mandelbrot", "celtic", "buffalo"})
    expect_twin(formula_named({{name, 2}}), view_at("-2", "0", "1e40"), 3000);
  // The orbit of i has x = 0 at every other step, which is where this hybrid folds.
  const Formula on_fold{Folded{{Step{}, Step{.before = {.abs_x = true}}}}};
  for (const char* zoom : {"1e20", "1e320"}) expect_twin(on_fold, view_at("0", "1", zoom), 3000, {.compared = 15});
}

TEST(Folded, MatchesItsTwinWhereAFoldCrossesTheView) {
  for (const char* name : {"burning-ship", "celtic"}) {
    // A Julia set's first step meets its folds on the axes and on the diagonals.
    Formula julia = formula_named({{name, 2}});
    julia.family = Family::julia;
    julia.constant = point("-2", "0");
    for (const char* zoom : {"1e15", "1e140"}) expect_twin(julia, view_at("0", "0", zoom), 3000, {.compared = 20});
  }
}

TEST(Folded, MatchesItsTwinOnTheWayToASmallCopyAndUnderItsStretch) {
  for (const double decades : {9.0, 70.0}) {
    std::optional<FoldedMinibrot> copy;
    for (unsigned seed = 1; !copy; ++seed)
      copy = find_folded_minibrot(ship(), boundary_view(ship(), decades, seed), 1, 10'000, {});
    const View end = framing_of(ship(), *copy, {}).value().view;
    for (const double share : {0.75, 0.9, 1.0}) {
      SCOPED_TRACE(std::to_string(decades) + " at " + std::to_string(share));
      expect_twin(ship(), {end.centre, floatexp_exp2(log2(end.zoom) * share), 0, end.stretch}, copy->period * 60,
                  {.away = {300, 100}, .compared = 20});
    }
  }
}

TEST(Folded, MatchesItsTwinUnderAStrongStretch) {
  for (const double decades : {1.0, 7.0, 20.0}) {
    View view = boundary_view(ship(), decades + 2, 3);
    view.zoom = view.zoom * 0.01;
    view.stretch = {1e4, 33};
    expect_twin(ship(), view, 3000);
  }
}

TEST(Folded, GivesWholeCountsStripesAndTraps) {
  for (const double decades : {0.5, 25.0}) {
    const Formula hybrid = formula_named({{"burning-ship", 2}, {"mandelbrot", 3}});
    for (const Formula& formula : {ship(), hybrid})
      expect_twin(formula, boundary_view(formula, decades, 2), 3000, {stepwise_channels});
  }
}

TEST(Folded, AgreesWithTheOtherKernelAboutTheInterior) {
  const Formula stepped = formula_named({{"mandelbrot", 2}});
  for (const View& view : {view_at("-0.5", "0", "1.3"), copy_near(point("0", "1"), FloatExp(1, -60))}) {
    const Sampled ours({stepped}, view, 200'000, {Channel::cycle});
    const Sampled theirs({}, view, 200'000, {Channel::cycle});
    int described = 0;
    for (std::size_t i = 0; i < tile_area; ++i) {
      if (theirs.samples->depth[i] < 1) continue;
      ++described;
      EXPECT_EQ(ours.samples->period[i], theirs.samples->period[i]);
      EXPECT_NEAR(ours.samples->depth[i] / theirs.samples->depth[i], 1, 0.02);
    }
    EXPECT_GT(described, 200);
  }
}

TEST(Folded, SkipsMostStepsOfADeepView) {
  const Sampled tile(ship(), boundary_view(ship(), 120, 1), 5000);
  // A perturbed step counts as four.
  EXPECT_LT(static_cast<double>(tile.effort.steps) / tile_area, 2 * *std::ranges::min_element(tile.samples->count));
}

}  // namespace
}  // namespace mandelreel::testing
