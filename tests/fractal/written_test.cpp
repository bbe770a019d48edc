#include <fmt/format.h>

#include "director/common/chance.h"
#include "fractal/kernel/kernel.h"
#include "fractal/written/exact_written_orbit.h"
#include "support/support.h"

namespace mandelreel::testing {

namespace {

using ::testing::HasSubstr;

Formula written_formula(const std::string& keys) {
  const Shot scene = shot_of("fractal: {" + keys + "}\nkeyframes: [{}]");
  return scene.fractal.formula(scene.keyframes.front().constant);
}

/// The step at which an orbit ends, by nothing but multiprecision. 0 if it does not.
std::uint64_t ending_step(const Formula& formula, const Point& pixel, std::uint64_t limit, std::int64_t bits) {
  const WrittenMap map(std::get<Written>(formula.rule));
  const BigComplex c(formula.is_julia() ? formula.constant : pixel, bits);
  BigComplex previous(ComplexExp(), bits);
  BigComplex z =
      formula.is_julia() ? BigComplex(pixel, bits) : ExactProgram(map.start, bits).run(previous, c, previous);
  std::vector<ExactProgram> steps;
  for (std::size_t phase = 0; phase < map.of_phase.size(); ++phase) steps.emplace_back(map.step(phase), bits);
  for (std::uint64_t n = 1; n <= limit; ++n) {
    previous = std::exchange(z, steps[(n - 1) % steps.size()].run(z, c, previous));
    if (!z.is_finite() || FloatExp(map.bailout) < abs(z.value()) ||
        abs((z - previous).value()) < FloatExp(map.converge))
      return n;
  }
  return 0;
}

/// A view of 16 × 16 samples.
struct SmallView {
  Formula formula;
  Point centre;
  FloatExp spacing;
  std::uint64_t limit = 2000;
  KernelOptions options{};

  static constexpr int side = 16;
  static constexpr Complex origin{-7.63, -7.71};

  [[nodiscard]] Point pixel(Complex position) const { return centre + spacing * (origin + position); }

  [[nodiscard]] Samples samples() const {
    const Reference reference(formula, {centre, spacing, limit}, {}, {});
    Samples made(basic_channels);
    iterate({formula, centre, spacing * Complex{1, 0}, origin, limit, options}, &reference, {0, 0, side, side}, made);
    return made;
  }

  /// Compares samples with multiprecision, and returns how many of them have an ending step that it can be sure of.
  int compare(std::size_t stride) const {
    const Samples made = samples();
    int compared = 0;
    for (std::size_t k = 0; k < std::size_t{side} * side; k += stride) {
      const int x = static_cast<int>(k % side);
      const int y = static_cast<int>(k / side);
      const double count = made.count[tile_index(x, y)];
      if (std::abs(std::remainder(count, 1.0)) < 0.02) continue;
      const auto exact = [&](double nudge) {
        return ending_step(formula, pixel({x + nudge, 1.0 * y}), limit, 200 - 3 * spacing.exponent);
      };
      const std::uint64_t wanted = exact(0);
      const double got = std::isinf(count) ? 0 : std::ceil(count);
      // A sample may be that of a point a thousandth of the spacing away.
      if (got != static_cast<double>(wanted) && (exact(0.002) != wanted || exact(-0.002) != wanted)) continue;
      EXPECT_EQ(got, wanted) << "at " << point_text(centre) << ", spacing 2^" << spacing.exponent << ", sample " << k;
      ++compared;
    }
    return compared;
  }

  /// Goes 4 doublings further in, at a sample near the edge that `chance` chooses. False if there is none.
  bool descend(Chance& chance) {
    const Samples made = samples();
    std::vector<Complex> edge;
    for (int y = 1; y < side - 1; ++y) {
      for (int x = 1; x < side - 1; ++x) {
        const float distance = made.distance[tile_index(x, y)];
        if (distance < 0.3F && std::abs(made.count[tile_index(x, y)] - made.count[tile_index(x + 1, y)]) > 1.5 &&
            made.count[tile_index(x, y)] < static_cast<double>(limit) / 2)
          edge.push_back({1.0 * x, 1.0 * y});
      }
    }
    if (edge.empty()) return false;
    centre = pixel(edge[chance.below(edge.size())]);
    spacing = spacing * 0x1p-4;
    return true;
  }
};

/// Compares at each of some depths, and returns how many samples it compared beyond the precision of doubles.
int compare_on_the_way_down(const Formula& formula, std::uint64_t seed, int doublings) {
  Chance chance(seed);
  SmallView view{formula, std::get<Written>(formula.rule).formula->home, FloatExp(0.25)};
  int compared = 0;
  for (int depth = 0; depth <= doublings && view.descend(chance); depth += 4) {
    if (depth % 28 == 0) compared += view.compare(19) * (depth > 50 ? 1 : 0);
  }
  return compared;
}

TEST(WrittenFormulas, OfEveryKindAgreeWithMultiprecisionAtDepth) {
  constexpr int least_deep_samples = 50;
  for (const char* keys :
       {"formula: magnet", "formula: phoenix", "formula: lambda", "formula: newton", "formula: c*cos(z), bailout: 200",
        "formula: z^2.5 + c", "formula: abs(z)^3 + 0.25*conj(z)^2 + c", "formula: z^3 - 1.5*z^2 + c",
        "formula: [burning-ship, z^3 + c]", "formula: z^2 + c, start: c/4", "formula: z^2 + 0.01/z + c, start: 0.2",
        "formula: z*cabs(z)*z + c", "formula: z^2 + c, julia: true"}) {
    SCOPED_TRACE(keys);
    int compared = 0;
    for (std::uint64_t seed = 1; seed < 40 && compared < least_deep_samples; ++seed)
      compared += compare_on_the_way_down(written_formula(keys), seed, 84);
    EXPECT_GE(compared, least_deep_samples);
  }
}

// Its distances are also small where orbits start near their end, so `descend` would lose the edge.
TEST(WrittenFormulas, ThatConvergeSlowlyAgreeToo) {
  const Point edge = point("-0.849827335054481015231797759970394751425", "-0.000007747489540496101788775854972805871");
  for (const double spacing : {1e-9, 1e-20, 2e-31})
    EXPECT_GT((SmallView{written_formula("formula: nova"), edge, FloatExp(spacing)}.compare(11)), 5) << spacing;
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
    ExactWrittenOrbit orbit(map, start, c, false, bits);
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

TEST(WrittenFormulas, ReadAsPeopleWriteThem) {
  const auto value = [](const std::string& text) {
    const WrittenMap map(std::get<Written>(written_formula("parameters: {k: 1 + 2i}, formula: '" + text + "'").rule));
    const BigComplex z(ComplexExp(Complex{-3, 4}), 100);
    return ExactProgram(map.step(0), 100).run(z, BigComplex(ComplexExp(Complex{2, 0}), 100), z).value().narrow();
  };
  for (const auto& [text, wanted] :
       std::initializer_list<std::pair<const char*, Complex>>{{"-c^2", {-4, 0}},
                                                              {"c^3^2", {512, 0}},
                                                              {"c**-1", {0.5, 0}},
                                                              {"3c² − Z", {15, -4}},
                                                              {"1e1c/4/5", {1, 0}},
                                                              {"2i × k", {-4, 2}},
                                                              {"abs(z) + cabs(z)", {8, 4}},
                                                              {"re(z) * im(z) + conj(k)", {-11, -2}},
                                                              {"sqrt(z)", {1, 2}},
                                                              {"exp(i*π) + log(-1)", {-1, std::numbers::pi}},
                                                              {"sin(c) + i*cosh(c)", {std::sin(2), std::cosh(2)}},
                                                              {"tan(c) + i*sinh(c)", {std::tan(2), std::sinh(2)}}})
    EXPECT_LT(abs(value(text) - wanted), 1e-12) << text;
}

TEST(Capabilities, FollowTheRuleAndTheFamily) {
  const auto of = [](const std::string& keys) { return written_formula(keys).capabilities(); };
  EXPECT_TRUE(of("power: 3").routes);
  EXPECT_TRUE(of("formula: burning-ship").skew);
  EXPECT_FALSE(of("formula: burning-ship").settles);
  const Capabilities hybrid = of("formula: [mandelbrot, {name: mandelbrot, power: 3}]");
  EXPECT_TRUE(hybrid.settles && hybrid.dives && !hybrid.skew && !hybrid.routes);
  EXPECT_TRUE(of("formula: nova").dives);
  for (const char* julia : {"julia: true", "formula: celtic, julia: true", "formula: phoenix"})
    EXPECT_FALSE(of(julia).dives) << julia;
}

TEST(WrittenFormulas, HaveTheirMistakesLocated) {
  for (const auto& [keys, said] : std::initializer_list<std::pair<std::string, const char*>>{
           {"formula: z^2 + * c", ":1:26: '*' does not belong"},
           {"formula: 'z^2 + cc'", ":1:27: 'cc' is not known here"},
           {"formula: sine(z)", "did you mean 'sin'"},
           {"formula: (z + c", ":1:20: this '(' is never closed"},
           {"formula: c(z)", "write c*("},
           {"formula: '|z|'", "cabs(z)"},
           {"formula: mandelbort", "did you mean 'mandelbrot'"},
           {"formula: z + c, start: z", "'z' is not known"},
           {"formula: '" + std::string(100, '(') + "'", "nested at most 64"},
           {"formula: " + std::string(3000, '1'), "at most 2000 characters"},
           {"parameters: {pi: 3}", "has a meaning"},
           {"parameters: {k: 3}", "only a written formula"},
           {"formula: newton, start: 1", "pixel is the first z"}})
    EXPECT_THAT(refusal_of([&, keys = keys] { written_formula(keys); }), HasSubstr(said));
}

}  // namespace

}  // namespace mandelreel::testing
