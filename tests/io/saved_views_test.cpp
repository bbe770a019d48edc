#include <fmt/format.h>
#include <zlib.h>

#include "base/text.h"
#include "base/text_encoding.h"
#include "io/import/fractint_par.h"
#include "scene/format/portable_text.h"
#include "support/dives.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

using namespace std::string_literals;

class SavedViews : public InFolder {
 protected:
  static Location from(const Path& file, const std::string& bytes, std::string_view name = "") {
    write_file(file, bytes);
    return read_location(file, name);
  }

  static Location entry(const std::string& body) { return from("a.par", "One {\n " + body + "\n }\n"); }

  /// The point that the top right corner of a 4:3 picture shows.
  static Complex corner_of(const Location& place) {
    const auto [right, down] = screen_axes(place.rotation, place.flip);
    return place.centre.narrow() + place.stretch.to_plane()(right * (2.0 / 3) - down * 0.5) * (4 / place.zoom.narrow());
  }
};

TEST_F(SavedViews, ParEntriesGiveTheirAuthorsView) {
  EXPECT_LT(abs(corner_of(entry("type=mandel")) - Complex{1.5, 1.5}), 1e-9);
  EXPECT_LT(
      abs(corner_of(entry("center-mag=-0.5/+0.25/2/2/90")) - (Complex{-0.5, 0.25} + Complex{1.0 / 3, 0.5} * turn(-90))),
      1e-9);
  EXPECT_LT(abs(corner_of(entry("center-mag=0/0/1/-1/0/45")) - Complex{-4.0 / 3 + 1, 1}), 1e-9);
  // The fourth corner of the parallelogram.
  EXPECT_LT(abs(corner_of(entry("corners=-1/0.5/-0.25/0.75/-1.25/-0.5")) - Complex{0.75, 1}), 1e-9);
  EXPECT_EQ(entry("corners=0.10000000000000000000000001/0.10000000000000000000000002/0/1e-26").centre.re,
            decimal("0.100000000000000000000000015"));
  EXPECT_EQ(entry("center-mag=0/1/3e400").zoom, decimal("6e400"));
  EXPECT_EQ(entry("type=julzpower params=0.1/0.2/3").formula, (Formula{Power{3}, Family::julia, point("0.1", "0.2")}));
  const Location ship = entry("type=burning-ship center-mag=-1.7/0.03/9");
  EXPECT_EQ(std::pair(ship.centre.im, ship.flip), std::pair(decimal("-0.03"), true));
}

TEST_F(SavedViews, ParFilesReadAlikeHoweverTheyWereSaved) {
  const std::string text =
      "; caf\u00e9 {\ncomment { center-mag=9/9/9 }\nfrm:Two {\n z=0 }\nLost { type=julia\nOne(x) { ; first }\n  "
      "type=julia reset=2004 center-mag=-0.5/0.\\\n   125/1;note\n maxiter=77 }\nTwo { type=mandel* }\n";
  for (const TextForm& form :
       {TextForm{}, TextForm{"WINDOWS-1252", "", "\r\n"}, TextForm{"UTF-16LE", "\xff\xfe", "\r"}}) {
    const Location read = from("A.PAR", encode_text(replace_all(text, "maxiter", "MAXITER"), form), "ONE");
    EXPECT_EQ(std::tuple(read.centre, read.iterations, read.formula), std::tuple(point("-0.5", "0.125"), 77, Formula{}))
        << form.encoding;
  }
  EXPECT_THAT(refusal_of([&] { from("a.par", text + "\x1a"); }), ContainsRegex("2 entries.*'One'.*'Two'"));
  EXPECT_EQ(shot_of("keyframes: [{location: {file: a.par, name: two}}]").keyframes[0].view.centre, point("-0.5", "0"));
}

TEST_F(SavedViews, WhatCannotBeDrawnIsNamed) {
  for (const auto& [body, cause] : {std::pair{"type=lorenz", "'lorenz'"},
                                    {"type=formula formulaname=none", "'none' was not found"},
                                    {"type=lambda bailoutest=far", "bailoutest"},
                                    {"type=mandelfn function=sec", "'sec'"},
                                    {"corners=1/1/1/1", "enclose nothing"}})
    EXPECT_THAT(refusal_of([text = body] { entry(text); }),
                ::testing::AllOf(HasSubstr("a.par:1:1: "), HasSubstr(cause)));
}

TEST_F(SavedViews, FractintsColoursFollowItsCounts) {
  const Location read = entry("center-mag=1/0/1000 inside=2 colors=000z00<2>00z0z0");
  EXPECT_EQ(hex_colour(read.interior.value()), "#aa0055");
  EXPECT_THAT(read.colour_warnings, ::testing::IsEmpty());
  // From 1 the orbit goes to 2 and 5, which Fractint counts as 2 steps.
  Location left = read;
  left.centre = point("0.9", "0");
  EXPECT_EQ(hex_colour(TestFilm(dive_scene(left, {1})).still(1, {4, 4}).get(1, 1)), "#aa0055");
  EXPECT_THAT(entry("inside=epsiloncross outside=tdis colors=000zzz").colour_warnings,
              ::testing::ElementsAre(HasSubstr("inside"), HasSubstr("outside")));
  write_file("over.map", "0 0 0\n856 20 300\n");
  EXPECT_EQ(hex_colour(entry("colors=@c:\\maps\\over").palette.value().stops[0].colour), "#58142c");
}

TEST_F(SavedViews, KallesFraktalersCurvesAndCosineAreKept) {
  const Location read = from(
      "a.kfr", "Re: 1\nIm: 0\nZoom: 1e6\nColors: 0,0,0,255,255,255,\nColorMethod: 1\nIterDiv: 0.01\nColorOffset: 16\n");
  Shot scene = shot_of(dive_scene(read, {1}));
  const double count = TestFilm(dive_scene(read, {1})).counts(1, {1, 1}).front();
  const double expected = (1 - std::cos(2 * std::numbers::pi * (std::sqrt(count) / 0.01 + 16) / 1024)) / 2;
  Location flat = read;
  flat.style = Style{};
  EXPECT_NEAR(TestFilm(dive_scene(flat, {1})).still(1, {1, 1}).get(0, 0).y, expected, 0.01);
  EXPECT_EQ(scene.keyframes[0].colouring.curve, Curve::square_root);
}

TEST_F(SavedViews, RustFractalsTomlIsToldByItsContent) {
  const Location read = from("a.toml",
                             "real = \"-0.5\"\nimag = \"0.3\"\nzoom = \"2E9\"\nrotate = 30\npalette = [255, 0, 0, 0, "
                             "0, 255]\npalette_iteration_span = 50\n");
  EXPECT_EQ(std::tuple(read.centre, read.zoom, read.rotation, read.flip, read.cycle),
            std::tuple(point("-0.5", "0.3"), decimal("2e9"), 30, true, 50));
  EXPECT_EQ(hex_colour(to_srgb(shot_of(dive_scene(read)).keyframes[0].colouring.palette().at(0.9999))), "#0000ff");
}

TEST_F(SavedViews, ComeFromInsideOtherProgramsPictures) {
  const std::string lines = "Re: -0.5\r\nIm: 0.3\r\nZoom: 2\r\n";
  const std::string toml = "program = \"fraktaler-3\"\nlocation = {real = \"-0.5\", imag = \"0.3\"}";
  const auto length = [](std::size_t value) { return std::string(1, static_cast<char>(value)); };
  const auto chunk = [&](const std::string& kind, const std::string& data) {
    const std::string body = kind + data;
    const uLong sum = crc32(0, reinterpret_cast<const Bytef*>(body.data()), static_cast<uInt>(body.size()));
    return "\0\0\0"s + length(data.size()) + body + length(sum >> 24U) + length(sum >> 16U) + length(sum >> 8U) +
           length(sum);
  };
  const std::string start = "\x89PNG\r\n\x1a\n" + chunk("IHDR", "\0\0\0\1\0\0\0\1\x08\2\0\0\0"s);
  std::string packed(100, 0);
  uLongf packed_size = static_cast<uLong>(packed.size());
  compress(reinterpret_cast<Bytef*>(packed.data()), &packed_size, reinterpret_cast<const Bytef*>(lines.data()),
           static_cast<uLong>(lines.size()));
  packed.resize(packed_size);
  const auto comment = [&](const std::string& data) { return "\xff\xfe\0"s + length(data.size() + 2) + data; };
  const std::string zipped = start + chunk("zTXt", "Comment\0\0"s + packed);
  const std::string international = start + chunk("iTXt", "Comment\0\0\0\0\0"s + toml);
  for (const auto& [name, bytes] : std::initializer_list<std::pair<const char*, std::string>>{
           {"a.png", start + chunk("IDAT", "pixels") + chunk("IDAT", "more") + chunk("tEXt", "COMMENT\0"s + lines) +
                         chunk("IEND", "")},
           {"c.png", zipped},
           {"b.png", international},
           {"a.JPG", "\xff\xd8" + comment(lines.substr(0, 6)) + comment(lines.substr(6)) + "\xff\xda"},
           {"a.exr",
            "v/1\x01\2\0\0\0other\0int\0\1\0\0\0xFraktaler3\0string\0"s + length(toml.size()) + "\0\0\0"s + toml}}) {
    EXPECT_EQ(from(name, bytes).centre, point("-0.5", "0.3")) << name;
  }
  EXPECT_THAT(refusal_of([] { from("a.png", "\x89PNG\r\n\x1a\n"); }), HasSubstr("does not say where it is"));
}

TEST_F(SavedViews, APortableSceneNamesNoFileAndDrawsTheSame) {
  write_file("secret.map", "255 0 0\n0 0 90\n9 200 9\n");
  write_file("secret.kfr", "Re: -1.75\nIm: -0.03\nZoom: 30\nFractalType: 1\nStretchAmount: 0.5\n");
  const std::string text = R"(video: {size: 48x32, fps: 29.97, fade: [0.1, 0]} # secret
colouring: {look: embers, interior: {method: period}}
keyframes:
  - {location: secret.kfr, ease: in}
  - {speed: 3, zoom: 90, stretch: auto, palette: secret.map, layers: [{method: trap, cycle: 9, palette: [{width: 3, colour: red}, {width: 1, colour: blue}]}]})";
  const std::string carried = portable_scene(film_of(text));
  EXPECT_THAT(carried, ::testing::Not(HasSubstr("secret")));
  EXPECT_EQ(portable_scene(film_of(carried)), carried);
  for (const std::int64_t frame : {1, 8, 15})
    EXPECT_GT(psnr(TestFilm(carried).frame(frame), TestFilm(text).frame(frame)), 50) << frame;
}

}  // namespace
}  // namespace mandelreel::testing
