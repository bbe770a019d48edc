// Formulas of several statements, in our syntax and in Fractint's.
#include <fmt/format.h>

#include "fractal/written/exact_written_orbit.h"
#include "support/small_view.h"

namespace mandelreel::testing {
namespace {

std::string fractints(std::string_view statements, std::string_view more = "") {
  return fmt::format("formula: {{fractint: \"{}\"{}}}", statements, more);
}

/// z after some steps from the pixel 2 + 0.5i.
Complex z_after(const std::string& keys, int steps = 1) {
  const WrittenMap map(std::get<Written>(written_formula(keys).rule));
  ExactWrittenOrbit orbit(map, std::nullopt, point("2", "0.5"), false, 100);
  for (int step = 0; step < steps; ++step) orbit.step();
  return orbit.z().value().narrow();
}

/// The step at which the kernel ends the orbit of the pixel 2 + 0.5i, or infinity.
double kernels_ending_step(const std::string& keys) {
  return std::ceil(SmallView{written_formula(keys), point("2", "0.5"), FloatExp(1e-9), 50}.samples().count[0]);
}

TEST(Statements, RunInOrderAndKeepTheirVariables) {
  for (const auto& [keys, wanted] : std::initializer_list<std::pair<const char*, Complex>>{
           {"formula: 'n = n + 1, z = z + n'", {6, 0}},
           {"formula: 'z = z + n, n = n + 1'", {3, 0}},
           {"formula: 'w = z + last, last = z, z = w', start: 'z = 1, last = c'", {7, 1}},
           {"formula: \"w = c  # the pixel\\n\\nz = z +\\n w\\n\"", {6, 1.5}},
           {"formula: 'c = 2*c, z = c'", {16, 4}},
           {"formula: 'z = if(re(z) > 1 and im(z) < 1, z + i, z + c)'", {4, 2}},
           {"formula: 'z = z + (i > 0) + 2*(c >= 2) + 4*(c != 2 or z == 0)'", {10, 0}},
           {"formula: 'z = floor(-c) + 10*round(c) + 100*trunc(-c) + norm(c)'", {-177.75, 9}}})
    EXPECT_LT(abs(z_after(keys, 3) - wanted), 1e-12) << keys;
}

TEST(Statements, EndWithTheFirstStepAfterWhichTheConditionIsFalse) {
  for (const auto& [keys, step] : std::initializer_list<std::pair<std::string, double>>{
           {"formula: z + c, while: cabs(z) < 7", 4},
           {"formula: z + c, while: im(z) < 2.2", 5},
           {"formula: z + c, while: im(z) < 2.2, bailout: 5", 3},
           {"formula: 'n = n + 1, z = z/2 + c', while: n < 7", 7},
           {"formula: 'w = z, z = z/2 + c', while: cabs(z - w) > 0.1", 6},
           {"formula: z/2 + c, while: re(z) < 5", HUGE_VAL},
           {fractints("z = 0: z = z + pixel, |z| < 49"), 4},
           {fractints("n = 5: z = z/2 + pixel, n = n - 1"), 5},
           {fractints("z = 0: n = n + 1, z = pixel/(3 - n), n < 9"), 3}})
    EXPECT_EQ(kernels_ending_step(keys), step) << keys;
}

TEST(Statements, AgreeWithMultiprecisionAtDepth) {
  for (const std::string& keys : std::initializer_list<std::string>{
           "formula: 'w = z^2 + c, z = if(re(w) > 0, w + 0.2*last, conj(w)), last = w', while: cabs(z) < 100",
           "formula: 'z = z^2 + w, w = w/2 + z', start: 'z = c, w = c'",
           "formula: 'x = re(z), y = im(z), z = x^2 - y^2 + 2i*x*y + 0.1*x + c', while: abs(re(z)) + abs(im(z)) < 9",
           "formula: 'n = 1 - n, z = if(n, z^2, z^3) + c'", "formula: 'c = c + 0.01*z, z = z^2 + c'",
           "formula: z^2 + c + 0.1*round(z)", fractints("z = pixel: z = sqr(z) + pixel, lastsqr <= 4"),
           fractints("a = real(pixel), b = imag(pixel): t = a*a - b*b + real(pixel), b = 2*a*b + imag(pixel), a = t, "
                     "a*a + b*b < 16"),
           fractints("z = pixel: if (imag(z) > 0.3), z = z*z, elseif (|z| < 0.2), z = z^3, else, z = z*z*(1,0.1), "
                     "endif, z = z + pixel, |z| < 16"),
           fractints("z = pixel: z = cosxx(z)*pixel, |real(z)| < 400 && |imag(z)| < 400")}) {
    expect_right_at_depth(keys);
  }
}

// Half of each view takes the other branch than its reference, at the first step.
TEST(Statements, AreRightOnBothSidesOfASeam) {
  for (const char* keys : {"formula: 'z = z^2 + if(re(c) > 0.5, c, 2*c)'", "formula: z^2 + c + floor(2*c)",
                           "formula: z + c, while: re(z) < 0.5"}) {
    for (const double spacing : {1e-12, 1e-40, 1e-200}) {
      SCOPED_TRACE(fmt::format("{} at {}", keys, spacing));
      const SmallView view{written_formula(keys), point("0.5", "0.2"), FloatExp(spacing), 100};
      for_each_target([&] { EXPECT_GE(view.compare(13), 19); });
      const Samples made = view.samples();
      EXPECT_NE(std::ceil(made.count[tile_index(0, 3)] - 1e-9), std::ceil(made.count[tile_index(15, 3)] + 1e-9));
    }
  }
}

TEST(Statements, HaveTheirMistakesNamed) {
  std::string lasting = "z = z^2 + c";
  for (int i = 0; i < 40; ++i) lasting += fmt::format(", z = z + v{0}, v{0} = z", i);
  std::string long_step = "z = z + c";
  for (int i = 0; i < 600; ++i) long_step += ", z = tan(z) + c";
  for (const auto& [keys, said] : std::initializer_list<std::pair<std::string, const char*>>{
           {"formula: 'w = z^2, z = v + c'", "'v' is not known"},
           {"formula: 'pi = 3, z = z^2 + c'", "pi"},
           {"formula: '" + lasting + "'", "the limit is 32"},
           {"formula: '" + long_step + "'", "over 3000 operations"},
           {fractints("z = 0: z = z*z + pixel*whitesq, |z| < 4"), "whitesq"},
           {fractints("z = rand: z = z*z + pixel, |z| < 4"), "a random number"},
           {fractints("z = 0: z = sec(z), |z| < 4"), "no function 'sec'"},
           {fractints("z = 0: if (z > 1), z = z*z, |z| < 4"), "add 'endif'"},
           {fractints("z = 0: else, |z| < 4"), "belongs to no 'if'"},
           {fractints("z = 0: z = (z*z + pixel, |z| < 4"), "closing ')'"},
           {fractints("z = 0:"), "no statements to repeat"},
           {fractints("z = " + std::string(200, '(')), "nested over 64"}})
    EXPECT_THAT(refusal_of([&, keys = keys] { written_formula(keys); }), HasSubstr(said)) << keys.substr(0, 80);
}

TEST(FractintSyntax, HasItsOwnPrecedenceAndFunctions) {
  constexpr double pi = std::numbers::pi;
  for (const auto& [text, wanted] :
       std::initializer_list<std::pair<const char*, Complex>>{{"-3^2", {9, 0}},
                                                              {"2^3^2", {64, 0}},
                                                              {"1 || 1 && 0", {0, 0}},
                                                              {"(1,9) < (2,0)", {1, 0}},
                                                              {"|pixel|", {4.25, 0}},
                                                              {"cabs((3,4)) + flip(PIX EL)", {5.5, 2}},
                                                              {"cosxx((0,1) + pi/2)", {0, std::sinh(1)}},
                                                              {"round((-1.5,2.5))", {-1, 3}},
                                                              {"0^0 + log(0)", {0, 0}},
                                                              {"log(-(1)) + log(e)", {1, -pi}},
                                                              {"1e-1", {-0.9, 0}},
                                                              {"a = b = 3, z = a*b", {9, 0}},
                                                              {"sqr(pixel), z = lastsqr", {4.25, 0}},
                                                              {"fn2(3) + fn1(pi/2)", {10, 0}},
                                                              {"0, c = 3, i = 4, z = c*i + pixel", {14, 0.5}}})
    EXPECT_LT(abs(z_after(fractints(fmt::format("q = 0: z = {}, |z| < 9999", text))) - wanted), 1e-12) << text;
  EXPECT_EQ(z_after(fractints("q = 0: z = 0^0, |z| < 9", ", release: 1800")), (Complex{1, 0}));
  EXPECT_EQ(z_after(fractints("z = fn1(4) + fn2(p1), |z| < 99") + ", functions: [recip, ident], parameters: {p1: 2i}"),
            (Complex{0.25, 2}));
}

TEST(FractintSyntax, MayNameTheScreenWhereThatChangesNothing) {
  EXPECT_EQ(z_after(fractints("unused = whitesq: if (p1 > 0), z = rand, else, z = pixel, endif, |z| < 99")),
            (Complex{2, 0.5}));
}

TEST(FractintSyntax, WarnsWhereAFormulaMayNotMeanWhatItSays) {
  const auto warnings = [](const std::string& keys) {
    return film_of(fmt::format("fractal: {{{}}}\nkeyframes: [{{}}]", keys)).warnings;
  };
  using ::testing::ElementsAre;
  EXPECT_THAT(warnings(fractints("z = 0: z = z*z + pixel, |z| > 1e-6")), ElementsAre(HasSubstr("(1e-6)-6")));
  EXPECT_THAT(warnings(fractints("z = 0: n = n + 1, z = z*z + pixel/n, |z| < 4")),
              ElementsAre(HasSubstr("the pixel before")));
  EXPECT_THAT(warnings(fractints("z = 0: z = fn1(z) + pixel, |z| < 4") + ", functions: [sqr, cos]"),
              ElementsAre(HasSubstr("does not use fn2")));
  EXPECT_THAT(warnings(fractints("z = 0: z = z*z + pixle, |z| < 4")), ElementsAre(HasSubstr("'pixle' is never set")));
  EXPECT_THAT(warnings(fractints("z = 0: z = z*z + pixel, |z| < 4")), ::testing::IsEmpty());
}

TEST(FractintSyntax, AnOrbitThatOverflowsIsNotTakenToLieOnTheEdge) {
  const Samples made =
      SmallView{written_formula(fractints("z = 0: z = z*z + pixel")), point("2", "1.5"), FloatExp(1e-3), 50}.samples();
  EXPECT_LT(made.count[0], 15);
  EXPECT_GT(made.distance[0], 10);
}

}  // namespace
}  // namespace mandelreel::testing
