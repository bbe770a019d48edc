#include <fmt/format.h>
#include <fmt/ranges.h>

#include <complex>

#include "fractal/written/exact_written_orbit.h"
#include "support/support.h"
#include "support/written_oracle.h"

namespace mandelreel::testing {

namespace {

using ::testing::HasSubstr;

TEST(WrittenFormulas, ReadAsPeopleWriteThem) {
  const auto value = [](const std::string& text) {
    const WrittenMap map(std::get<Written>(written_formula("parameters: {k: 1 + 2i}, formula: '" + text + "'").rule));
    const BigComplex z(ComplexExp(Complex{-3, 4}), 100);
    ExactWrittenOrbit orbit(map, ExactWrittenOrbit::State{{z}}, point("2", "0"), false, 100);
    orbit.step();
    return orbit.z().value().narrow();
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

TEST(WrittenFormulas, HaveTheStandardLibrarysPrincipalValues) {
  using Standard = std::complex<double>;
  for (const Standard z :
       {Standard(0.3, 0.4), Standard(-3, 4), Standard(-1.5, -0.2), Standard(0.2, -2.5), Standard(800, 3)}) {
    if (on_windows() && z.real() > 100) continue;  // There the standard library itself overflows.
    for (const auto& [name, wanted] :
         std::initializer_list<std::pair<const char*, Standard>>{{"sqr", z * z},
                                                                 {"flip", {z.imag(), z.real()}},
                                                                 {"cot", 1.0 / std::tan(z)},
                                                                 {"coth", 1.0 / std::tanh(z)},
                                                                 {"tanh", std::tanh(z)},
                                                                 {"asin", std::asin(z)},
                                                                 {"acos", std::acos(z)},
                                                                 {"atan", std::atan(z)},
                                                                 {"asinh", std::asinh(z)},
                                                                 {"acosh", std::acosh(z)},
                                                                 {"atanh", std::atanh(z)},
                                                                 {"sqrt", std::sqrt(z)}}) {
      const WrittenMap map(std::get<Written>(written_formula(fmt::format("formula: {}(c)", name)).rule));
      ExactWrittenOrbit orbit(map, std::nullopt, Point{} + ComplexExp(Complex{z.real(), z.imag()}), false, 100);
      orbit.step();
      EXPECT_LT(abs(orbit.z().value().narrow() - Complex{wanted.real(), wanted.imag()}), 1e-12 * std::abs(wanted))
          << name << z;
    }
  }
}

TEST(WrittenFormulas, AreWarnedOfWhereTheyCanBeReadInTwoWays) {
  const auto warnings = [](const std::string& keys) {
    return fmt::format("{}", fmt::join(film_of(keys + "\nkeyframes: [{}]").warnings, "\n"));
  };
  EXPECT_THAT(warnings("fractal: {formula: z^2 + c + 1/2i}"),
              HasSubstr("write /(2i) if you mean that, or /2*i if not"));
  EXPECT_THAT(warnings("fractal: {formula: 1/2(z^2 + c)}"), HasSubstr("/2*(z^2 + c)"));
  EXPECT_THAT(warnings("fractal: {formula: z^2 + c, start: 2/-3 c}"), HasSubstr("/-3*c"));
  EXPECT_THAT(warnings("colouring: {method: count/2pi}"), HasSubstr("/2*pi"));
  for (const char* clear :
       {"z^2 + c/(2i)", "2z^2/3 + c", "z^2/3*2z + c", "z/sin(2z) + c", "z^2\u00a0+\u202fc", "z^2 – c"})
    EXPECT_EQ(warnings(fmt::format("fractal: {{formula: '{}'}}", clear)), "") << clear;
  EXPECT_EQ(warnings("fractal: {formula: z^2 + flip*c, parameters: {flip: -1}}"), "");
}

TEST(Capabilities, FollowTheRuleAndTheFamily) {
  const auto of = [](const std::string& keys) { return written_formula(keys).capabilities(); };
  EXPECT_TRUE(of("power: 3").routes);
  EXPECT_TRUE(of("formula: burning-ship").skew);
  EXPECT_FALSE(of("formula: burning-ship").settles);
  const Capabilities hybrid = of("formula: [mandelbrot, {name: mandelbrot, power: 3}]");
  EXPECT_TRUE(hybrid.settles && hybrid.dives && !hybrid.skew && !hybrid.routes);
  for (const char* keys : {"formula: nova", "formula: z^5 + c", "formula: c*sin(z), start: pi/2"})
    EXPECT_TRUE(of(keys).routes) << keys;
  for (const char* keys : {"formula: c*sin(z)", "formula: z^2.5 + c", "formula: z^2 + c + previous/2"})
    EXPECT_TRUE(of(keys).dives && !of(keys).routes) << keys;
  for (const char* julia : {"julia: true", "formula: celtic, julia: true", "formula: phoenix"})
    EXPECT_FALSE(of(julia).dives) << julia;
}

TEST(WrittenFormulas, HaveTheirMistakesLocated) {
  for (const auto& [keys, said] : std::initializer_list<std::pair<std::string, const char*>>{
           {"formula: z^2 + * c", ":1:26: '*' does not belong"},
           {"formula: 'z^2 + cc'", ":1:27: 'cc' is not known here"},
           {"formula: sine(z)", "did you mean 'sin'"},
           {"formula: e^z + c", "write exp(x)"},
           {"formula: z^2 + pixel", "write c"},
           {"formula: z^2 + k*c", "under fractal.parameters"},
           {"formula: ln(z)", "write log(x)"},
           {"formula: arctan(z)", "did you mean 'atan'"},
           {"formula: sec(z)", "write 1/cos(x)"},
           {"formula: (z + c", ":1:20: this '(' is never closed"},
           {"formula: c(z)", "write c*("},
           {"formula: '|z|'", "cabs(z)"},
           {"formula: mandelbort", "did you mean 'mandelbrot'"},
           {"formula: z + c, start: z", "'z' is not known"},
           {"formula: '" + std::string(100, '(') + "'", "nested at most 64"},
           {"formula: " + std::string(30000, '1'), "at most 20000 characters"},
           {"parameters: {pi: 3}", "has a meaning"},
           {"parameters: {k: 3}", "only a written formula"},
           {"formula: newton, start: 1", "pixel is the first z"}})
    EXPECT_THAT(refusal_of([&, keys = keys] { written_formula(keys); }), HasSubstr(said));
}

}  // namespace

}  // namespace mandelreel::testing
