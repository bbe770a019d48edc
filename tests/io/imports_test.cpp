#include "base/text.h"
#include "base/text_encoding.h"
#include "fractal/formula/named_steps.h"
#include "io/image/png.h"
#include "io/import/location.h"
#include "io/import/numbers.h"
#include "io/import/palette_files.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using namespace std::string_literals;

class Imports : public InFolder {
 protected:
  static Location location(const Path& name, const std::string& bytes) {
    write_file(name, bytes);
    return read_location(name);
  }

  Palette palette(const Path& name, const std::string& bytes, const std::string& which = "") {
    write_file(name, bytes);
    return read_palette(name, which, warnings);
  }

  std::vector<std::string> warnings;
};

const std::string long_re = "-0.74364388703715870475219150611477400000000000000000000123";
const std::string kfr = "Re: " + long_re + "\nIm: 0.13\nZoom: 4.00E533\nIterations: 120000\nreal: 1\nimag: 1\n";

TEST(Numbers, ReadAsPeopleTypeThem) {
  for (const char* text : {"1e6", "1.0E+06", "1_000_000", "10^6", "1x10^6", "1\u00d710^6", "1\u202f000\u202f000"})
    EXPECT_EQ(parse_decimal(text), decimal("1e6")) << text;
  EXPECT_EQ(parse_decimal("2^100").float_exp(), FloatExp(1, 100));
  EXPECT_EQ(parse_decimal("\u22120.75"), decimal("-0.75"));
  for (const char* text : {"70", "70s", "1:10", "0:01:10", "70.0 s"}) EXPECT_EQ(parse_time(text), 70) << text;
  for (const char* text : {"-0.75 + 0.1i", "-0.75+0.1j", "-7.5e-1 + 1e-1*i", "-0.75, 0.1", "(-0.7 5,\n 0.1)"})
    EXPECT_EQ(parse_point(text), point("-0.75", "0.1")) << text;
  EXPECT_EQ(parse_point("-i"), point("0", "-1"));
  EXPECT_EQ(parse_bytes("8MB"), 8'000'000);
  EXPECT_EQ(parse_bytes("1.5GiB"), 3U << 29U);
}

TEST(Numbers, NameTheCauseOfAnAmbiguity) {
  EXPECT_THAT(refusal_of([] { parse_decimal("1,5"); }), HasSubstr("decimal point"));
  EXPECT_THAT(refusal_of([] { parse_time("1:75"); }), HasSubstr("not a time"));
  EXPECT_THAT(refusal_of([] { parse_bytes("8 furlongs"); }), HasSubstr("8MB"));
}

TEST_F(Imports, KallesFraktalerKeepsDigitsAndPointsDown) {
  const Location read =
      location("a.kfr", kfr + "RotateAngle: 30\nIterDiv: 0.5\nColorOffset: 256\nColors: 255,0,0,0,0,128,\n");
  EXPECT_EQ(read.centre, point(long_re, "0.13"));
  EXPECT_EQ(read.zoom, decimal("4e533"));
  EXPECT_EQ(read.iterations, 120000);
  EXPECT_EQ(read.rotation, 30);
  EXPECT_TRUE(read.flip);
  EXPECT_EQ(read.palette.value().stops.front().colour, srgb_bytes(0, 0, 255));
  EXPECT_EQ(read.cycle, 512);
  // Its count was one behind ours.
  EXPECT_EQ(read.offset, 0.25 - 1.0 / 512);
  EXPECT_FALSE(location("b.kfr", kfr + "ImagPointsUp: 1\n").flip);
}

TEST_F(Imports, ReadTheSameHoweverTheyWereSaved) {
  const std::string text = "Comment: caf\u00e9\n" + kfr;
  for (const TextForm& form : {TextForm{"UTF-8", "\xef\xbb\xbf", "\r\n"}, TextForm{"UTF-16LE", "\xff\xfe", "\r\n"},
                               TextForm{"UTF-16BE", "", "\n"}, TextForm{"WINDOWS-1252", "", "\r"},
                               TextForm{"UTF-32LE", "\xff\xfe\0\0"s, " \t\n"}}) {
    EXPECT_EQ(location("A.KFR", encode_text(text, form)).centre, point(long_re, "0.13")) << form.encoding;
  }
  EXPECT_EQ(location("a.kfr", lower(kfr)).zoom, decimal("4e533"));
}

TEST_F(Imports, NameWhatCannotBeReproduced) {
  EXPECT_THAT(refusal_of([] { location("a.kfr", kfr + "FractalType: 103\n"); }),
              ContainsRegex("a.kfr:7:1: .*a type up to 102"));
  EXPECT_THAT(
      refusal_of([] { location("a.toml", "location.zoom = \"2\"\n[[formula]]\nopcodes = \"sqr rot{5} add\"\n"); }),
      HasSubstr("another formula"));
  EXPECT_THAT(refusal_of([] { location("a.kfr", "Im: 0\nZoom: 1\n"); }), HasSubstr("'re' is missing"));
  EXPECT_THAT(location("a.kfr", kfr + "ExponentialMap: 1\n").warnings,
              ::testing::ElementsAre(HasSubstr("exponential")));
  EXPECT_THAT(location("a.kfr", kfr + "Colors: 1,2,3,\nUseOpenGL: 1\n").colour_warnings,
              ::testing::ElementsAre(HasSubstr("shader")));
}

TEST_F(Imports, BringFormulasAndStretches) {
  const Step ship = step_named("burning-ship", 2);
  EXPECT_EQ(location("a.kfr", kfr + "FractalType: 1\n").formula.steps(), std::vector{ship});
  EXPECT_EQ(location("a.toml",
                     "location.zoom = \"2\"\n[[formula]]\nopcodes = \"absx absy sqr add\"\n[[formula]]\nopcodes = "
                     "\"store sqr mul absx add\"\n")
                .formula.steps(),
            (std::vector{ship, step_named("celtic", 3)}));
  EXPECT_EQ(location("a.kfr", kfr + "UseHybridFormula: 1\nHybridFormula: 0/1|0,0,0,0,2,1,0;0,0,0,0,0,0,0;0\n").formula,
            Formula{});
  EXPECT_LT(mismatch(location("a.kfr", kfr + "StretchAmount: 1\nStretchAngle: 10\n").stretch, {4, 100}), 1e-9);
  EXPECT_LT(mismatch(location("a.toml", "transform = {stretch_amount = 100, stretch_angle = 10, rotate = 5}").stretch,
                     {4, 105}),
            1e-9);
  const Location old = location("a.kfr", "Re: 0\nIm: 0\nZoom: 2\nRotate: 0\nRatio: 90\n");
  EXPECT_EQ(old.zoom, decimal("1"));
  EXPECT_LT(mismatch(old.stretch, {4, 90}), 1e-9);

  Location written{point("0", "0"), decimal("2"), 10, false, {}, 99, {30, 25}};
  written.formula.rule = rule_of({ship, ship, step_named("buffalo", 3)});
  const Location read = parse_kfr(format_kfr(written), "a.kfr");
  EXPECT_EQ(read.formula, written.formula);
  EXPECT_LT(mismatch(read.stretch, written.stretch), 1e-9);
}

TEST_F(Imports, WrittenKfrReadsBack) {
  const Location written{
      point(long_re, "1e-40"), decimal("2.5e77"), -12.5, false, {Power{3}, Family::julia, point("0.1", "0.2")}, 999};
  const Location read = parse_kfr(format_kfr(written), "a.kfr");
  EXPECT_EQ(
      std::tie(read.centre, read.zoom, read.rotation, read.flip, read.formula, read.iterations),
      std::tie(written.centre, written.zoom, written.rotation, written.flip, written.formula, written.iterations));
}

TEST_F(Imports, Fraktaler3HasDefaultsAndTurnsClockwise) {
  const Location read = location(
      "a.f3.toml",
      "location.real = \"\"\"\\\n-0.7436438870371587047\\\n5219150611477400000000000000000000123\"\"\"\nreference.real "
      "= \"9\"\n"
      "[transform]\nrotate = 15.0\nreflect = true\n[[formula]]\nopcodes = \"store sqr mul add\"\n");
  EXPECT_EQ(read.centre, point(long_re, "0"));
  EXPECT_EQ(read.zoom, decimal("1"));
  EXPECT_EQ(read.iterations, 1024);
  EXPECT_EQ(read.rotation, -15);
  EXPECT_EQ(read.formula.power(), 3);
  EXPECT_TRUE(read.flip);
  EXPECT_EQ(location("b.toml", "[location]\nreal = " + long_re + "\n").centre.re, decimal(long_re));
}

TEST_F(Imports, DeepDrillTakesTheLocationsOwnDepth) {
  const Location read =
      location("a.ini", "[map]\ndepth = 5\n[Location] # here\nreal = " + long_re + "\nimag=0.5\nzoom = 2.5E157\n");
  EXPECT_EQ(read.centre, point(long_re, "0.5"));
  EXPECT_EQ(read.iterations, 800);
  EXPECT_FALSE(read.flip);
}

TEST_F(Imports, FractintMapsMayEndInJunk) {
  const Palette read = palette("a.MAP", "0 0 0 made by hand 1 2 3\r\n256 128 0\r\nthe end\r\n\x1a\x81\0"s);
  EXPECT_EQ(read.stops, (std::vector<Stop>{{0, {}}, {0.5, srgb_bytes(0, 128, 0)}}));
  EXPECT_TRUE(warnings.empty());
  palette("b.map", "0 0 0\n1 2\n3 4 5\n");
  EXPECT_THAT(warnings, ::testing::ElementsAre(HasSubstr("b.map:2:1")));
}

TEST_F(Imports, UltraFractalGivesTheNamedGradientOrTheFirst) {
  const std::string text =
      "one {\ngradient:\n title=\"index=7 {\" index=0 color=255 index=-100\n color=16711680\nopacity:\n index=50 "
      "opacity=255\n}\n"
      "Two Words {\ngradient:\n index=200 color=65280\n}\n";
  EXPECT_EQ(palette("a.ugr", text).stops, (std::vector<Stop>{{0, {1, 0, 0}}, {0.75, {0, 0, 1}}}));
  EXPECT_EQ(palette("a.ugr", text, "two words").stops, (std::vector<Stop>{{0.5, {0, 1, 0}}}));
  EXPECT_THAT(refusal_of([&] { palette("a.ugr", text, "onne"); }), HasSubstr("did you mean 'one'?"));
}

TEST_F(Imports, GimpGradientsFollowTheirMidpointsAndHues) {
  const Palette read = palette(
      "a.ggr", "GIMP Gradient\nName: x\n2\n0 0.1 0.5 0 0 0 1 1 1 1 1 0 0\n0.5 0.75 1 1 0 0 1 0 0 1 1 0 1 0 0\n");
  EXPECT_EQ(hex_colour(to_srgb(read.at(0.1 + 1e-6))), "#808080");
  EXPECT_EQ(hex_colour(to_srgb(read.at(0.75))), "#00ff00");
  EXPECT_THAT(refusal_of([&] { palette("b.ggr", "GIMP Gradient\n2\n0 .5 1 0 0 0 1 1 1 1 1 0 0\n"); }),
              HasSubstr("ends before"));
}

TEST_F(Imports, PngStripsRunAlongTheirLongerSide) {
  Picture strip({1, 2}, 8);
  strip.set(0, 1, {0, 0, 1});
  EXPECT_EQ(palette("a.png", encode_png(strip)).stops, (std::vector<Stop>{{0, {}}, {0.5, {0, 0, 1}}}));
}

}  // namespace
}  // namespace mandelreel::testing
