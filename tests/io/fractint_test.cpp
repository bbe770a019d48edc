// Fractint's formula files and built-in types, and the types of Kalles Fraktaler that become written formulas.
#include <fmt/format.h>

#include <complex>

#include "base/text.h"
#include "io/import/fractint_par.h"
#include "scene/format/portable_text.h"
#include "support/dives.h"
#include "support/support.h"
#include "support/test_film.h"
#include "support/written_oracle.h"

namespace mandelreel::testing {
namespace {

using Standard = std::complex<double>;

class Fractint : public InFolder {
 protected:
  static Location entry(const std::string& body, const std::string& after = "", const Path& formulas = {}) {
    write_file("a.par", "One {\n " + body + "\n }\n" + after);
    return read_location("a.par", "", {formulas, true});
  }

  /// A formula whose orbits end at this step.
  static std::string counting_to(int step, std::string_view name = "Count") {
    return fmt::format("{} {{ ; a comment\n z = 0:\n z = z + 1 + pixel/1000\n |z| < {} }}\n", name,
                       (step - 0.5) * (step - 0.5));
  }

  static std::uint64_t step_at(const Location& place, Standard pixel = {0.1, 0.2}) {
    return ending_step(place.formula, Point{} + ComplexExp(Complex{pixel.real(), pixel.imag()}), 60, 100);
  }

  /// Expects a location to have the counts of a plain loop over a grid, on which they vary. `step` takes z, the z
  /// before it and the pixel.
  static void expect_counts(const Location& place, const std::function<Standard(Standard pixel)>& start,
                            const std::function<Standard(Standard, Standard, Standard)>& step, double greatest_norm) {
    std::set<std::uint64_t> counts;
    for (int k = 0; k < 49; ++k) {
      const auto [row, column] = std::div(k, 7);
      const Standard pixel(0.43 * column - 1.37, 0.39 * row - 1.11);
      Standard z = start(pixel);
      Standard before;
      std::uint64_t wanted = 0;
      for (std::uint64_t n = 1; n <= 60 && wanted == 0; ++n) {
        before = std::exchange(z, step(z, before, pixel));
        wanted = std::norm(z) < greatest_norm ? 0 : n;
      }
      EXPECT_EQ(step_at(place, pixel), wanted) << pixel;
      counts.insert(wanted);
    }
    EXPECT_GT(counts.size(), 3);
  }

  /// The index of the colour in the middle of an entry's picture. Its table has red and green for the index's digits.
  static int colour_index(const std::string& body, const std::string& after = "") {
    std::string colours;
    for (int i = 0; i < 256; ++i) colours += fmt::format("#{:02x}{:02x}00", i / 16 * 17, i % 16 * 17);
    const Srgb colour = TestFilm(dive_scene(entry(body + " colors=" + colours, after), {1})).still(1, {4, 4}).get(1, 1);
    return static_cast<int>(16 * std::lround(colour.x * 15) + std::lround(colour.y * 15));
  }
};

TEST_F(Fractint, AFormulaIsSoughtInItsParFileThenInTheNamedFileThenAnywhere) {
  const std::string body = "type=formula formulafile=C:\\FRACTINT\\mine.frm formulaname=count";
  EXPECT_THAT(refusal_of([&] { entry(body); }), ContainsRegex("a.par:1:1: .*'count' was not found.*--formulas"));
  std::filesystem::create_directories("all/deeper");
  write_file("all/deeper/other.frm", counting_to(3, "Else") + counting_to(4));
  const Location elsewhere = entry(body, "", "all");
  EXPECT_EQ(step_at(elsewhere), 4);
  EXPECT_THAT(elsewhere.warnings, ::testing::ElementsAre(HasSubstr("other.frm")));
  write_file("all/deeper/Mine.FRM", counting_to(5, "COUNT(XAXIS)"));
  EXPECT_EQ(step_at(entry(body, "", "all")), 5);
  EXPECT_EQ(shot_of("keyframes: [{location: {file: a.par, formulas: all}}]").fractal.formula(),
            entry(body, "", "all").formula);
  write_file("MINE.FRM", replace_all(counting_to(6), " ", "\u00a0"));
  EXPECT_EQ(step_at(entry(body, "", "all")), 6);
  EXPECT_EQ(step_at(entry(body, counting_to(7, "frm:Count"), "all")), 7);
  EXPECT_THAT(refusal_of([&] { entry(body, "", "none"); }), HasSubstr("not a folder"));
}

TEST_F(Fractint, AMistakeIsPlacedInItsFormulaFile) {
  write_file("mine.frm", counting_to(3) + "\nSlip { z = 0: z = z*z + , |z| < 4 }");
  EXPECT_THAT(refusal_of([] { entry("type=formula formulafile=mine.frm formulaname=slip"); }),
              ContainsRegex("mine.frm:6:1: .*z=z\\*z\\+"));
  EXPECT_THAT(refusal_of([] { written_formula("formula: {file: mine.frm}"); }), ContainsRegex("'Count'.*'Slip'"));
}

TEST_F(Fractint, AnEntryGivesItsFormulaFunctionsAndParameters) {
  expect_counts(
      entry("type=formula formulaname=mix function=sqr/sin params=0.1/-0.2/0.3/0/9/0",
            "frm:Mix { z = p1: z = fn1(z) + p2*fn2(z) + pixel, |z| < p3 }"),
      [](Standard) { return Standard(0.1, -0.2); },
      [](Standard z, Standard, Standard c) { return z * z + 0.3 * std::sin(z) + c; }, 9);
}

TEST_F(Fractint, BuiltInTypesHaveTheirCounts) {
  const auto pixel = [](Standard c) { return c; };
  expect_counts(
      entry("type=lambda params=1.1/0.9"), pixel,
      [](Standard z, Standard, Standard) { return Standard(1.1, 0.9) * z * (1.0 - z); }, 4);
  expect_counts(
      entry("type=phoenix bailout=30"), pixel,
      [](Standard z, Standard before, Standard) { return z * z + 0.56667 - 0.5 * before; }, 30);
  expect_counts(
      entry("type=manzpower params=0.1/0/2.5/0"), [](Standard c) { return c + 0.1; },
      [](Standard z, Standard, Standard c) { return std::pow(z, 2.5) + c; }, 4);
  expect_counts(
      entry("type=barnsleyj1"), pixel,
      [](Standard z, Standard, Standard) { return (z + (z.real() >= 0 ? -1.0 : 1.0)) * Standard(0.6, 1.1); }, 4);
  const auto inverted = [](Standard c) { return 0.25 + 0.5 / std::conj(c - 0.25); };
  expect_counts(
      entry("type=mandel invert=0.5/0.25/0"), inverted,
      [&](Standard z, Standard, Standard c) { return z * z + inverted(c); }, 4);
}

TEST_F(Fractint, RootFindersEndWhereTheyConverge) {
  EXPECT_EQ(step_at(entry("type=newton params=3"), {1.05, 0}), 1);
  EXPECT_EQ(step_at(entry("type=newton params=3"), {3, 0}), 4);
  EXPECT_GT(step_at(entry("type=magnet1m"), {3.5, 0.1}), 0);
}

TEST_F(Fractint, KallesFraktalersOtherTypesBecomeWrittenFormulas) {
  const auto type = [](const std::string& lines) { return parse_kfr("Re: 0\nIm: 0\nZoom: 1\n" + lines, "a.kfr"); };
  const auto zero = [](Standard) { return Standard(); };
  const std::string radius = "BailoutRadiusPreset: 3\nBailoutRadiusCustom: 10\n";
  expect_counts(
      type(radius + "FractalType: 42\nFactorAR: 0.5\nFactorAI: 1\n"), zero,
      [](Standard z, Standard, Standard c) { return Standard(0.5, 1) * z * z + z * z * z + c; }, 100);
  expect_counts(
      type(radius + "FractalType: 11\n"), zero,
      [](Standard z, Standard, Standard c) {
        const Standard cube = z * z * z;
        return Standard(z.real() < 0 ? -cube.real() : cube.real(), cube.imag()) + c;
      },
      100);
  for (int number = 10; number <= 102; ++number) {
    const Location read = type(fmt::format("FractalType: {}\nPower: 3\n", number));
    EXPECT_EQ(step_at({.formula = shot_of(dive_scene(read, {1})).fractal.formula()}, {0.9, 0.7}),
              step_at(read, {0.9, 0.7}))
        << number;
  }
}

// The orbit of this pixel goes 1.5 + 1.25i, 3 + 2.5i and 4.5 + 3.75i, and then ends.
TEST_F(Fractint, ColoursFollowItsRules) {
  const auto index = [](const std::string& settings, double bailout = 20) {
    return colour_index("reset=2004 type=formula formulaname=line center-mag=1.5/1.25/1e6 maxiter=100 " + settings,
                        fmt::format("frm:Line {{ z = 0: z = z + pixel, |z| < {} }}", bailout));
  };
  EXPECT_EQ(index(""), 3);
  EXPECT_EQ(index("outside=77"), 77);
  EXPECT_EQ(index("outside=real"), 3 + 4 + 7);
  EXPECT_EQ(index("outside=summ"), 3 + 8);
  EXPECT_EQ(index("outside=atan"), 39);
  EXPECT_EQ(index("decomp=256"), 28);
  EXPECT_EQ(index("logmap=old"), 61);
  EXPECT_EQ(index("potential=200/100"), 165);
  EXPECT_EQ(index("inside=9", 1e6), 9);
  EXPECT_EQ(index("inside=bof60", 1e6), 146);
}

// A bailout other than 4 makes each a written formula.
TEST_F(Fractint, BuiltInFormulasHaveTheColoursAndTheLimitOfTheirWrittenEquals) {
  for (const char* type : {"mandel", "julia params=-0.745/0.11", "julia4"}) {
    for (const char* place : {"3/1", "1.3/1.2", "0.4/0.9", "-0.75/0.2", "0.1/0.1"}) {
      for (const int limit : {3, 4, 17, 18}) {
        const std::string body = fmt::format("type={} center-mag={}/1e5 maxiter={} inside=99", type, place, limit);
        EXPECT_EQ(colour_index(body), colour_index(body + " bailout=4.00001")) << body;
      }
    }
  }
  EXPECT_EQ(colour_index("type=mandel center-mag=3/1/1e5"), 1);
}

TEST_F(Fractint, WhatIsNotUsedIsNamedAndPalettesAreSoughtLikeFormulas) {
  using ::testing::ElementsAre;
  EXPECT_THAT(entry("centre-mag=0/1/9 rseed=5").warnings, ElementsAre(HasSubstr("did you mean 'center-mag'")));
  EXPECT_THAT(entry("decomp=128").colour_warnings, ElementsAre(HasSubstr("no colours")));
  std::filesystem::create_directories("all/maps");
  write_file("all/maps/WARM.MAP", "0 0 0\n255 0 16\n");
  EXPECT_THAT(entry("colors=@warm.map").colour_warnings, ElementsAre(HasSubstr("warm.map")));
  EXPECT_EQ(hex_colour(entry("colors=@warm.map", "", "all").palette.value().stops[0].colour), "#ff0010");
}

TEST_F(Fractint, AFormulasParametersAnimateAndItsPortableSceneNamesNoFile) {
  write_file("secret.frm", counting_to(3) + "Cubic { z = pixel: z = z*z*z + p1*z + pixel, |z| < 16 }");
  const std::string text =
      "fractal: {formula: {file: secret.frm, name: cubic}}\nkeyframes: [{}, {time: 1, parameters: {p1: [0.3, 0.2]}}]";
  const std::string carried = portable_scene(film_of(text));
  EXPECT_THAT(carried, ::testing::Not(HasSubstr("secret")));
  const Picture last = TestFilm(text).still(1, {48, 32});
  EXPECT_TRUE(same_pixels(TestFilm(carried).still(1, {48, 32}), last));
  EXPECT_LT(psnr(TestFilm(text).still(0, {48, 32}), last), 25);
}

}  // namespace
}  // namespace mandelreel::testing
