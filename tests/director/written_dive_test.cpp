#include <fmt/format.h>

#include "director/dive/critical_start.h"
#include "io/import/location.h"
#include "support/program.h"
#include "support/support.h"
#include "support/test_film.h"
#include "support/written_oracle.h"

namespace mandelreel::testing {

namespace {

using WrittenDives = InFolder;

TEST_F(WrittenDives, WithNoCopiesEndOnDetail) {
  for (const char* formula : {"phoenix", "newton", "'abs(z)^2 + z/4 + c'"}) {
    ASSERT_EQ(shell(fmt::format("mandelreel new --dive 1e18 --formula {} -o a.yaml --force", formula)).status, 0)
        << formula;
    TestFilm film(read_file("a.yaml"), {.counts_only = true});
    EXPECT_NEAR(log2(film.plan.shot().keyframes.back().view.zoom), 18 * std::log2(10), 0.1);
    const std::vector<double> counts = film.counts(999, {32, 18});
    EXPECT_GT(std::ranges::max(counts) - std::ranges::min(counts), 5) << formula;
  }
}

TEST(CriticalStarts, AreWrittenInClosedFormWhereThereIsOne) {
  for (const auto& [text, first] :
       std::initializer_list<std::pair<const char*, const char*>>{{"z^3 - z + c", "sqrt(1/3)"},
                                                                  {"c*sin(z)", "pi/2"},
                                                                  {"z^2 + c*z", "-1/2*c"},
                                                                  {"z^3 + c*z + 1", "sqrt(-1/3*c)"},
                                                                  {"z^2 + c/z^2", "(c)^(1/4)"},
                                                                  {"(z - i)^3 + c", "i"},
                                                                  {"exp(z) - 2*z + c", "0.69314718055994530942"}})
    EXPECT_EQ(critical_starts(written_formula(fmt::format("formula: {}", text)), 20).at(0), first);
  EXPECT_THAT(critical_starts(written_formula("formula: exp(z) + c"), 20), ::testing::IsEmpty());
}

TEST_F(WrittenDives, PassFiguresAndEndOnACopy) {
  write_file("mine.yaml", "fractal: {formula: z^2 + k*z^3 + c, parameters: {k: 0.2}}\nkeyframes: [{}]");
  for (const char* options : {"--formula nova", "--formula 'z^3 - z + c'", "--formula 'c*cos(z)' --seed 2",
                              "--from mine.yaml", "--formula 'z^3 + c' --set fractal.start=c",
                              "--formula 'z^2 + k*z + c' --set fractal.parameters.k=0.5 --set fractal.start=-k/2"}) {
    SCOPED_TRACE(options);
    const Outcome outcome = shell(fmt::format("mandelreel new --dive 1e24 {} -o a.yaml --force", options));
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    const Shot shot = shot_of(read_file("a.yaml"));
    EXPECT_GT(std::ranges::count(shot.keyframes, Landmark::julia, &Keyframe::landmark), 0);
    const Keyframe& last =
        *std::ranges::find(shot.keyframes.rbegin(), shot.keyframes.rend(), Landmark::minibrot, &Keyframe::landmark);
    EXPECT_NEAR(log2(last.view.zoom) / std::log2(10), 24, 3);
    const std::vector<double> counts = TestFilm(read_file("a.yaml"), {.counts_only = true}).counts(last.time, {24, 24});
    EXPECT_THAT(std::ranges::count(counts, HUGE_VAL), ::testing::AllOf(::testing::Gt(12), ::testing::Lt(200)));
  }
}

TEST_F(WrittenDives, SayWhereOrbitsStartAndFrameTheWholeSet) {
  const Outcome outcome = shell("mandelreel new --dive 1e6 --formula 'z^2 - 20*z + c' -o a.yaml");
  EXPECT_THAT(outcome.errors, HasSubstr("critical point 10"));
  // This is the Mandelbrot set, moved by 110.
  const View first = shot_of(read_file("a.yaml")).keyframes.front().view;
  EXPECT_LT(abs(first.centre.narrow() - Complex{109.3, 0}), 0.3);
  EXPECT_NEAR(first.height().narrow(), 2.7, 0.5);
  EXPECT_THAT(shell("mandelreel new --dive 1e6 --formula 'z^3 - z + c' --set fractal.start=0.5 -o b.yaml").errors,
              HasSubstr("'sqrt(1/3)' is one"));
  EXPECT_THAT(read_file("b.yaml"), HasSubstr("0.5"));
}

TEST_F(WrittenDives, GoOnFromFractintsPictures) {
  const std::string examples = shell_word(SOURCE_FOLDER "/examples/fractint");
  std::filesystem::copy(SOURCE_FOLDER "/examples/fractint/old.par", "old.par");
  EXPECT_THAT(shell("mandelreel new --from old.par --name echo").errors, HasSubstr("--formulas"));
  const Outcome outcome =
      shell("mandelreel new --from old.par --name echo --dive 1e30 -o a.yaml --formulas " + examples);
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  TestFilm film(read_file("a.yaml"), {.counts_only = true});
  const View last = film.plan.shot().keyframes.back().view;
  const Location saved = read_location("old.par", "echo", {SOURCE_FOLDER "/examples/fractint"});
  EXPECT_NEAR(log2(last.zoom) / std::log2(10), 30, 3);
  EXPECT_LT(abs(last.centre.narrow() - saved.centre.narrow()), 4 / saved.zoom.narrow());
  const std::vector<double> counts = film.counts(999, {32, 18});
  EXPECT_GT(std::ranges::max(counts) - std::ranges::min(counts), 5);
}

TEST_F(WrittenDives, GoOnFromBuiltInPlacesThatHaveNoRoute) {
  for (const char* entry :
       {"type=julia params=-0.745/0.11", "type=mandel", "center-mag=-0.745/0.11/60/1.2",
        "center-mag=-0.7436438870372/0.1318259042053/1e9 maxiter=9000", "type=burning-ship center-mag=-1.76/0.03/20"}) {
    write_file("a.par", fmt::format("One {{ {} colors=000z00<99>00z }}", entry));
    const Outcome outcome = shell("mandelreel new --from a.par --dive 1e14 -o a.yaml --force");
    ASSERT_EQ(outcome.status, 0) << entry << outcome.errors;
    TestFilm film(read_file("a.yaml"), {.counts_only = true});
    const Keyframe& last = film.plan.shot().keyframes.back();
    const Location saved = read_location("a.par");
    EXPECT_NEAR(log2(last.view.zoom) / std::log2(10), 14, 3) << entry;
    EXPECT_LT(abs(last.view.centre - saved.centre).narrow(), 5 / saved.zoom.narrow()) << entry;
    EXPECT_EQ(last.colouring.palette().stops.size(), 255) << entry;
    const std::vector<double> counts = film.counts(999, {32, 18});
    EXPECT_GT(std::ranges::max(counts) - std::ranges::min(counts), 5) << entry;
  }
}

TEST_F(WrittenDives, FollowRoutesAndLoop) {
  ASSERT_EQ(shell("mandelreel new --formula magnet --route elephants,julia,tree:1 -o a.yaml").status, 0);
  EXPECT_EQ(shot_of(read_file("a.yaml")).keyframes.back().landmark, Landmark::morph);
  for (const char* formula : {"--formula 'z^3 - z + c'", "--power 3"}) {
    const Outcome outcome = shell(fmt::format("mandelreel new --loop {} -o loop.yaml --force", formula));
    ASSERT_EQ(outcome.status, 0) << outcome.errors;
    TestFilm film(read_file("loop.yaml"));
    const Picture first = film.still(0, {64, 36});
    EXPECT_GT(psnr(first, film.still(film.film.film().duration(), {64, 36})), 30) << formula;
    EXPECT_LT(psnr(first, film.still(film.film.film().duration() / 3, {64, 36})), 25) << formula;
  }
}

TEST_F(WrittenDives, ThatCannotBeFoundNameTheCause) {
  for (const auto& [options, said] : std::initializer_list<std::pair<const char*, const char*>>{
           {"--formula 'z - (z^4 - 1)/(4z^3) + c'", "fractal.converge"},
           {"--formula 'z - (z^4 - 1)/(4z^3)'", "fractal."},
           {"--formula 'pow(z, 3) + c'", "write x^y"},
           {"--formula 'z^2 + c, z^3 + c'", "--set 'fractal.formula=["}}) {
    const Outcome outcome = shell(fmt::format("mandelreel new --dive 1e10 {} -o a.yaml", options));
    EXPECT_EQ(outcome.status, 2) << options;
    EXPECT_THAT(outcome.errors, HasSubstr(said));
  }
  ASSERT_EQ(shell("mandelreel new --dive 1e20 --formula nova -o a.yaml").status, 0);
  EXPECT_THAT(shell("mandelreel new --revise a.yaml --set fractal.formula=magnet --reroll 1 -o b.yaml").errors,
              HasSubstr("compose a new dive"));
  EXPECT_EQ(shell("mandelreel new --revise a.yaml --reroll 2 -o b.yaml").status, 0);
}

TEST_F(WrittenDives, BlankPicturesNameTheStart) {
  for (const char* formula : {"z^2 + 0.005*z^-3 + c", "c*sin(z)"}) {
    write_file("a.yaml", fmt::format("fractal: {{formula: {}}}\nkeyframes: [{{}}]", formula));
    EXPECT_THAT(shell("mandelreel frame a.yaml --size 32x18 -o a.png").errors, HasSubstr("fractal.start")) << formula;
  }
}

}  // namespace

}  // namespace mandelreel::testing
