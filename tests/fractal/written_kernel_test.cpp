#include <fmt/format.h>

#include "fractal/search/nucleus.h"
#include "fractal/written/exact_written_orbit.h"
#include "support/small_view.h"

namespace mandelreel::testing {
namespace {

TEST(WrittenFormulas, OfEveryKindAgreeWithMultiprecisionAtDepth) {
  for (const char* keys : {"formula: magnet",
                           "formula: phoenix",
                           "formula: lambda",
                           "formula: newton",
                           "formula: c*cos(z), bailout: 200",
                           "formula: z^2.5 + c",
                           "formula: abs(z)^3 + 0.25*conj(z)^2 + c",
                           "formula: z^3 - 1.5*z^2 + c",
                           "formula: [burning-ship, z^3 + c]",
                           "formula: z^2 + c, start: c/4",
                           "formula: z^2 + 0.01/z + c, start: 0.2",
                           "formula: z*cabs(z)*z + c",
                           "formula: z^2 + c, julia: true",
                           "formula: z^2 + c - 0.3*previous",
                           "formula: abs(z)^2 + c + 0.1*conj(previous)",
                           "formula: c*sin(z), start: pi/2",
                           "formula: z^2 + c*tan(z), start: 0.4",
                           "formula: z^2.3 + c",
                           "formula: z^3 + c*z + 0.5, start: sqrt(-c/3)",
                           "formula: [z^2 + c, z^3 + c, z^2 - c/2]",
                           "formula: z^2*atan(z) + c",
                           "formula: z^2 + c + 0.1*z^3, bailout: 2"}) {
    expect_right_at_depth(keys);
  }
}

// Its distances are also small where orbits start near their end, so `descend` would lose the edge.
TEST(WrittenFormulas, ThatConvergeSlowlyAgreeToo) {
  const Point edge = point("-0.849827335054481015231797759970394751425", "-0.000007747489540496101788775854972805871");
  for (const double spacing : {1e-9, 1e-20, 2e-31})
    EXPECT_GT((SmallView{written_formula("formula: nova"), edge, FloatExp(spacing)}.compare(11)), 5) << spacing;
}

// Where orbits converge, an error that moves no sample by much can still be longer than their last steps.
TEST(WrittenFormulas, ThatConvergeTightlyAreRightInOpenGround) {
  for (const char* keys :
       {"formula: nova, converge: 1e-11", "formula: z - 1.3*(z^4 - 1)/(4z^3) + c, start: 1, converge: 1e-8"}) {
    for (const double spacing : {1e-2, 1e-6, 1e-14})
      EXPECT_GE((SmallView{written_formula(keys), point("0.5", "0.8"), FloatExp(spacing)}.compare(5)), 50) << keys;
  }
}

std::string random_term(Chance& chance, int depth) {  // NOLINT(misc-no-recursion)
  if (depth == 0) return std::array{"z", "z", "z", "c", "0.5", "(0.3 - 0.2i)", "previous/4"}[chance.below(7)];
  const std::string a = random_term(chance, depth - 1);
  const std::string b = random_term(chance, static_cast<int>(chance.below(static_cast<std::size_t>(depth))));
  return fmt::format(fmt::runtime(std::array{"({0} + {1})", "({0} - {1})", "{0}*{1}", "{0}*{1}", "{0}/(2 + {1})",
                                             "({0})^2", "abs({0})", "conj({0})", "sin({0})", "log(1 + {0})",
                                             "sqrt({0})", "re({0})", "tanh({0})", "exp({0})"}[chance.below(14)]),
                     a, b);
}

TEST(WrittenFormulas, AtRandomAgreeWithMultiprecision) {
  int compared = 0;
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    Chance chance(seed);
    const std::string text = fmt::format("z^2 + c + 0.3*{}", random_term(chance, 2));
    SCOPED_TRACE(text);
    compared += compare_on_the_way_down(written_formula("formula: " + text), seed, 56);
  }
  EXPECT_GT(compared, 120);
}

/// The nucleus, near a guess, at which the orbit of `critical` returns to it, and the size of its small copy.
std::pair<Point, FloatExp> written_nucleus(const Formula& formula, Point c, const Point& critical, int period,
                                           std::int64_t bits) {
  const WrittenMap map(std::get<Written>(formula.rule));
  const BigComplex start(critical, bits);
  FloatExp size;
  for (int round = 0; round < 60; ++round) {
    ExactWrittenOrbit orbit(map, ExactWrittenOrbit::State{{start}}, c, false, bits);
    for (int n = 0; n < period; ++n) orbit.step();
    c = c + applied(inverse(orbit.d()), (orbit.z() - start).value()) * -1.0;
    size = FloatExp(1) / (widest(orbit.d()) * widest(orbit.d()));
  }
  return {c, size};
}

// Near the tip of the needle the copies shrink 16-fold with each period. The first map has its critical point away from
// 0, where its linear terms cancel. With the second start, that point has to be found.
TEST(WrittenFormulas, AreRightAroundSmallCopiesFarBeyondDoubles) {
  for (const int period : {20, 70, 300}) {
    SCOPED_TRACE(period);
    for (const char* start : {"1", "1 + (c + 2)^4"}) {
      const Formula formula = written_formula(fmt::format("formula: z^2 - 2*z + 2 + c, start: {}", start));
      const Point guess =
          point("-2", "0") + FloatExp(1.5 * std::numbers::pi * std::numbers::pi, -2 * period) * Complex{1, 0};
      const auto [centre, size] = written_nucleus(formula, guess, point("1", "0"), period, 200 + 8 * period);
      const SmallView view{
          formula, centre + size * Complex{0.3, 0.2}, size * 2.0, 30U * period, {.quadratic_forms = false}};
      for_each_target([&] { EXPECT_GE(view.compare(19), 11); });
    }
  }
}

TEST(WrittenFormulas, ThatAreQuadraticGiveTheSameAsWhenInterpreted) {
  SmallView view{written_formula("formula: lambda"),
                 point("1.6327848305861437159497238281337680450945574327148",
                       "1.0772414239746144050513694257220855751636282495129"),
                 FloatExp(1e-42), 4000};
  ASSERT_TRUE(
      Reference(view.formula, {view.centre, view.spacing, view.limit}, {}, {}).as<WrittenReferences>().quadratic());
  const Samples quick = view.samples();
  view.options.quadratic_forms = false;
  const Samples slow = view.samples();
  int compared = 0;
  for (int i = 0; i < SmallView::side; ++i) {
    const std::size_t at = tile_index(i, i);
    if (slow.distance[at] < 0.01F) continue;
    EXPECT_NEAR(quick.count[at], slow.count[at], 0.05);
    EXPECT_NEAR(quick.distance[at] / slow.distance[at], 1, 0.15);
    EXPECT_NEAR(quick.slope_x[at], slow.slope_x[at], 0.05);
    ++compared;
  }
  EXPECT_GT(compared, 4);
}

TEST(WrittenFormulas, ThatDivideByZeroOrOverflowEndTheirOrbits) {
  for (const char* text :
       {"1/z + c", "z/0", "exp(exp(exp(z + 3)))*c", "log(z)*c", "0", "c", "z^c", "tan(1e30*z + c)"}) {
    for (const double spacing : {0.2, 1e-40}) {
      const Samples made =
          SmallView{written_formula(fmt::format("formula: '{}'", text)), point("0.3", "0.4"), FloatExp(spacing), 100}
              .samples();
      for (int i = 0; i < SmallView::side; ++i) {
        EXPECT_GE(made.count[tile_index(i, i)], 0) << text;
        EXPECT_GE(made.distance[tile_index(i, i)], 0) << text;
      }
    }
  }
}

TEST(WrittenFormulas, AreRightAtSeamsAndPoles) {
  struct Case {
    const char* keys;
    Point centre;
  };
  for (const auto& [keys, centre] : {Case{"formula: c - z, bailout: 2", point("1.2", "1.6")},
                                     {"formula: z^2 + c, bailout: 2, start: 0*c", point("-2", "0")},
                                     {"formula: sqrt(z)^4 + c", point("-1.9", "0")},
                                     {"formula: z^1.3 * z^0.7 + c", point("-1.9", "0")},
                                     {"formula: z^2 + c, start: log(c - 0.5)/4", point("-0.7", "0")},
                                     {"formula: newton", point("0", "0")},
                                     {"formula: (z + c)/2, converge: 0.125", point("0.6", "0.8")},
                                     {"formula: z^2 + c + 0.001/(z - 1), julia: true", point("1", "0")}}) {
    for (const double spacing : {1e-12, 1e-30, 1e-130}) {
      SCOPED_TRACE(fmt::format("{} at {}", keys, spacing));
      EXPECT_GE(
          (SmallView{written_formula(keys), centre, FloatExp(spacing), 1700, {.quadratic_forms = false}}.compare(53)),
          3);
    }
  }
}

TEST(WrittenFormulas, GoOnWhereTanAndTanhAreVast) {
  for (const auto& [text, centre] :
       {std::pair{"tanh(z^3) + c", point("12", "0.1")}, {"c*tan(z^3)", point("0.1", "12")}}) {
    const Formula formula = written_formula(fmt::format("formula: {}, start: c, converge: 1e-6", text));
    for (const double spacing : {0.05, 1e-20})
      EXPECT_GE((SmallView{formula, centre, FloatExp(spacing), 50}.compare(17)), 12) << text;
  }
}

/// A view of the shore of a small copy that lies about 2^exponent from a point.
SmallView shore_of_copy(const std::string& keys, int power, const Point& near, int exponent) {
  const Nucleus copy =
      refined(find_nucleus(near, FloatExp(1, exponent), power, 2000, {}).value(), FloatExp(1, 4 * exponent), {})
          .value();
  return {written_formula(keys),
          copy.centre + copy.size * ComplexExp(Complex{0.3, 0.4}),
          abs(copy.size) * 0.08,
          40 * copy.period,
          {.quadratic_forms = false}};
}

// Each is a power of z in other letters, or but for a term too small to matter, so its copies are where that power's
// are.
TEST(WrittenFormulas, AreRightOnTheShoresOfSmallCopies) {
  for (const int exponent : {-25, -70, -260}) {
    for (const char* keys : {"formula: z^2/(1 + 1e-400*z) + c", "formula: z^2 + c + 1e-400*previous",
                             "formula: (z - 3)*(z - 3) + c + 3, start: 3", "formula: z*conj(conj(z)) + c",
                             "formula: 'z^2 + c + 1e-400*tanh(z)', converge: 1e-9"}) {
      SCOPED_TRACE(fmt::format("{} at 2^{}", keys, exponent));
      EXPECT_GE(shore_of_copy(keys, 2, point("0", "1"), exponent).compare(37), 4);
    }
  }
  const Point tip = point("0.34062501931660664", "1.27122987841870624");
  for (const char* keys : {"formula: z^3 + c", "formula: z^3 - 3*z^2 + 3*z + c, start: 1"})
    EXPECT_GE(shore_of_copy(keys, 3, tip, -45).compare(37), 4) << keys;
}

/// Expects the samples of a view's 16 × 16 corner to have equal counts.
void expect_same_counts(const Samples& a, const Samples& b) {
  for (int k = 0; k < SmallView::side * SmallView::side; ++k) {
    const std::size_t at = tile_index(k % SmallView::side, k / SmallView::side);
    ASSERT_EQ(a.count[at], b.count[at]) << k;
  }
}

TEST(WrittenFormulas, GiveTheSameCountsAsMachineCodeAsWhenInterpreted) {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    Chance chance(seed);
    // The longer ones have more values than the processor has registers.
    const std::string text = fmt::format("z^2 + c + 0.2*{} - 0.1*{}", random_term(chance, 2),
                                         random_term(chance, 1 + static_cast<int>(seed % 4)));
    SCOPED_TRACE(text);
    SmallView view{written_formula("formula: " + text), {}, FloatExp(0.25), 300};
    for (int depth = 0; depth <= 48 && view.descend(chance); depth += 4) {
      if (depth % 48 != 0) continue;
      SmallView slow = view;
      slow.options.machine_code = false;
      for_each_target([&] { expect_same_counts(view.samples(), slow.samples()); });
    }
  }
}

TEST(WrittenFormulas, GiveTheSameCountsFromCompressedAndCachedOrbits) {
  for (const char* keys : {"formula: z^2 + c + 1e-900*z^3", "formula: z^2 + c + 1e-900*previous"}) {
    const SmallView view = shore_of_copy(keys, 2, point("0", "1"), -400);
    const ReferenceBounds bounds{view.centre + view.spacing * Complex{5, 0}, view.spacing, view.limit};
    std::map<std::size_t, Orbit> saved;
    int loads = 0;
    const OrbitStore store{[&](std::size_t number) {
                             return saved.contains(number) ? (++loads, std::optional(saved[number])) : std::nullopt;
                           },
                           [&](std::size_t number, const Orbit& orbit) { saved[number] = orbit; }};
    SmallView there = view;
    there.centre = bounds.centre;
    const Samples plain = there.samples(Reference(view.formula, bounds, {}, {}, {}, store));
    expect_same_counts(there.samples(Reference(view.formula, bounds, {}, {}, {}, store)), plain);
    EXPECT_EQ(loads, 1);
    ReferenceBounds compressing = bounds;
    compressing.uncompressed = CompressedOrbit::block;
    const Reference compressed(view.formula, compressing, {}, {});
    ASSERT_TRUE(compressed.as<WrittenReferences>().interpreted({}).start().orbit().rest);
    const Samples unpacked = there.samples(compressed);
    for (int i = 0; i < SmallView::side; ++i) {
      const std::size_t at = tile_index(i, i);
      EXPECT_TRUE(plain.count[at] == unpacked.count[at] ||
                  std::abs(plain.count[at] - unpacked.count[at]) * plain.distance[at] < 0.01)
          << i;
    }
  }
}

TEST(WrittenFormulas, HaveTheCyclesOfTheirBuiltInEquals) {
  for (const int exponent : {-4, -70}) {
    SmallView view = shore_of_copy("formula: z^2 + c + 1e-200*z^3", 2, point("0", "1"), exponent);
    view.channels = basic_channels | Channel::cycle;
    view.limit *= 10;
    const Samples written = view.samples();
    view.formula = {};
    const Samples built_in = view.samples();
    int compared = 0;
    for (int k = 0; k < SmallView::side * SmallView::side; ++k) {
      const std::size_t at = tile_index(k % SmallView::side, k / SmallView::side);
      if (built_in.depth[at] < 1.5F) continue;
      EXPECT_EQ(written.period[at], built_in.period[at]) << k;
      EXPECT_NEAR(written.depth[at] / built_in.depth[at], 1, 0.3) << k;
      ++compared;
    }
    EXPECT_GT(compared, 30);
  }
}

// The effort counts steps and not time. Without series, skips and tests of the interior it is thousands of times more.
TEST(WrittenFormulas, TakeAboutAsManyStepsAsTheirBuiltInEquals) {
  SmallView view = shore_of_copy("formula: z^2/(1 + 1e-400*z) + c", 2, point("0", "1"), -260);
  const auto effort = [&] {
    const Reference reference(view.formula, {view.centre, view.spacing, view.limit}, {}, {});
    Samples made(basic_channels);
    return iterate({view.formula, view.centre, view.spacing * Complex{0.1, 0}, {-32, -32}, view.limit}, &reference, {},
                   made)
        .steps;
  };
  const std::uint64_t written = effort();
  view.formula = {};
  EXPECT_LT(written, 40 * effort());
}

}  // namespace
}  // namespace mandelreel::testing
