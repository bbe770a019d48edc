#include <fmt/format.h>

#include "colour/palette/main_colours.h"
#include "director/common/chance.h"
#include "io/image/png.h"
#include "jobs/checkpoint/fingerprint.h"
#include "mandelreel/mandelreel.h"
#include "scene/format/named_files.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<std::string> in_hex(const std::vector<Srgb>& colours) {
  std::vector<std::string> names;
  std::ranges::transform(colours, std::back_inserter(names), [](Srgb colour) { return hex_colour(colour); });
  return names;
}

/// So many pixels of each colour.
std::vector<PixelColour> pixels_of(std::initializer_list<std::pair<const char*, std::size_t>> parts) {
  std::vector<PixelColour> pixels;
  for (const auto& [name, count] : parts) pixels.insert(pixels.end(), count, {to_linear(parse_colour(name).value())});
  return pixels;
}

TEST(MainColours, AreThoseOfAFlagFromTheDarkest) {
  EXPECT_THAT(in_hex(main_colours(pixels_of({{"#f0d830", 500}, {"#d02818", 300}, {"#1838c0", 100}}), 5)),
              ElementsAre("#1838c0", "#d02818", "#f0d830"));
}

TEST(MainColours, KeepASmallVividThingAndLeaveOutSpecks) {
  auto pixels = pixels_of({{"#606060", 2000}, {"#707070", 2000}, {"#ff0000", 150}});
  EXPECT_THAT(in_hex(main_colours(pixels, 2)), ElementsAre("#686868", "#ff0000"));
  pixels.insert(pixels.end(), 2, {{0, 1, 0}});
  EXPECT_THAT(in_hex(main_colours(pixels, 16)), ::testing::Not(Contains("#00ff00")));
}

TEST(MainColours, GoRoundTheHuesInTurn) {
  const std::vector<std::string> wheel{"#0000ff", "#ff00ff", "#ff0000", "#ffff00", "#00ff00", "#00ffff"};
  std::vector<std::string> found = in_hex(main_colours(
      pixels_of({{"red", 90}, {"cyan", 91}, {"blue", 92}, {"yellow", 93}, {"magenta", 94}, {"lime", 95}}), 6));
  if (found.at(1) != wheel[1]) std::reverse(found.begin() + 1, found.end());
  EXPECT_EQ(found, wheel);
}

TEST(MainColours, AreFoundThroughNoise) {
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    Chance chance(seed);
    const std::array<Srgb, 3> given{{{0.1, 0.2, 0.4}, {0.8, 0.4, 0.2}, {0.9, 0.9, 0.7}}};
    const auto noise = [&] { return (static_cast<double>(chance.below(21)) - 10) / 255; };
    std::vector<PixelColour> pixels(1000);
    for (PixelColour& pixel : pixels) pixel = {to_linear(given[chance.below(3)] + Srgb{noise(), noise(), noise()})};
    const std::vector<Srgb> found = main_colours(pixels, 3);
    ASSERT_EQ(found.size(), 3);
    for (std::size_t i = 0; i < 3; ++i)
      EXPECT_LT(std::hypot(found[i].x - given[i].x, found[i].y - given[i].y, found[i].z - given[i].z), 0.015);
  }
}

TEST(MainColours, IgnoreWhatIsTransparent) {
  std::vector<PixelColour> pixels = pixels_of({{"red", 10}, {"white", 10}});
  pixels.insert(pixels.end(), 500, {{0, 1, 0}, 0});
  EXPECT_THAT(in_hex(main_colours(pixels, 5)), ElementsAre("#ff0000", "#ffffff"));
  EXPECT_TRUE(main_colours(std::span(pixels).subspan(20), 5).empty());
}

class OwnColours : public InFolder {
 protected:
  /// Writes a picture of upright bands.
  static void paint_bands(const Path& file, std::initializer_list<const char*> colours) {
    Picture picture({10 * static_cast<int>(colours.size()), 7}, 8);
    for (int x = 0; const char* colour : colours) picture.fill({10 * x++, 0, 10, 7}, parse_colour(colour).value());
    write_file(file, encode_png(picture));
  }

  static Film with(const std::string& colouring) { return film_of("colouring: " + colouring + "\nkeyframes: [{}]"); }
  static Colouring colouring_of(const Film& film) { return film.shots.back().keyframes.back().colouring; }
};

TEST_F(OwnColours, APhotoGivesAPaletteThatPicturesCarry) {
  paint_bands("beach.png", {"white", "navy", "orange"});
  const Film film = with("{palette: {photo: beach.png}}");
  EXPECT_TRUE(film.warnings.empty());
  EXPECT_THAT(portable_scene(film), HasSubstr(R"(palette: ["#000080", "#ffa500", "#ffffff"])"));
  EXPECT_THAT(input_files(film), Contains(Path("beach.png")));
  const Film changed = parse_scene("colouring: {palette: ice}\nkeyframes: [{}]", "a.yaml",
                                   overrides_of({"colouring.palette.photo=beach.png"}));
  EXPECT_EQ(portable_scene(changed), portable_scene(film));
}

TEST_F(OwnColours, OnePictureServesAsAPhotoAndAsAStrip) {
  paint_bands("beach.png", {"white", "navy", "orange"});
  const Colouring colouring = colouring_of(
      with("{palette: beach.png, layers: [{palette: {photo: beach.png}}, {palette: {photo: beach.png, colors: 2}}]}"));
  EXPECT_EQ(colouring.colours->stops.size(), 30);
  EXPECT_EQ(colouring.layers[0].colour_map.colours->stops.size(), 3);
  EXPECT_EQ(colouring.layers[1].colour_map.colours->stops.size(), 2);
}

TEST_F(OwnColours, APhotosFaultsAreNamed) {
  paint_bands("two.png", {"white", "navy"});
  paint_bands("one.png", {"navy"});
  EXPECT_THAT(with("{palette: {photo: two.png, colours: 4}}").warnings, ElementsAre(HasSubstr("only 2 main colours")));
  for (const auto& [palette, said] :
       std::initializer_list<std::pair<std::string, const char*>>{{"{photo: one.png}", "fewer than two"},
                                                                  {"{photo: none.png}", "none.png"},
                                                                  {"{photo: two.png, colours: 17}", "2 to 16"},
                                                                  {"{colours: 3}", "{photo: beach.jpg"},
                                                                  {"{fhoto: two.png}", "did you mean 'photo'"}})
    EXPECT_THAT(refusal_of([&, palette = palette] { with("{palette: " + palette + '}'); }), HasSubstr(said));
}

TEST_F(OwnColours, ALooksFileMeansWhatItsKeysWouldInTheScene) {
  const std::string keys = "{look: neon, glow: 0.9, cycle: 40, dust: keep, height: 1}";
  write_file("bare.yaml", keys);
  write_file("section.yml",
             "\xEF\xBB\xBF"
             "colouring: " +
                 keys + "\r\n");
  for (const std::string file : {"bare.yaml", "section.yml"}) {
    const Film film = with("{look: " + file + '}');
    EXPECT_EQ(portable_scene(film), portable_scene(with(keys)));
    EXPECT_TRUE(film.warnings.empty());
  }
  EXPECT_EQ(colouring_of(with("{glow: 0.1, look: bare.yaml}")).glow, 0.1);
}

TEST_F(OwnColours, ALooksFileReplacesAnEarlierLookAndKeepsItsCycle) {
  write_file("plain.yaml", "palette: ice");
  const Colouring later =
      colouring_of(film_of("colouring: {look: neon, cycle: 70}\nkeyframes: [{}, {time: 1, look: plain.yaml}]"));
  EXPECT_TRUE(later.same_material(colouring_of(with("{palette: ice, cycle: 70}"))));
  EXPECT_EQ(later.glow, 0);
}

TEST_F(OwnColours, ALooksFileNamesFilesFromItsOwnFolder) {
  std::filesystem::create_directories("brand");
  paint_bands("brand/logo.png", {"white", "navy"});
  write_file("brand/look.yaml", "palette: {photo: logo.png}");
  const Film film = parse_scene("keyframes: [{}]", "films/a.yaml", {Override::of_look("brand/look.yaml")});
  EXPECT_EQ(colouring_of(film).colours->stops.size(), 2);
  EXPECT_THAT(input_files(film), ::testing::IsSupersetOf({Path("brand/look.yaml"), Path("brand/logo.png")}));
}

TEST_F(OwnColours, TheFingerprintFollowsALooksFileAsItWasRead) {
  std::set<std::string> fingerprints;
  for (const char* keys : {"glow: 0.5", "glow: 0.6", "height: 1", "height: 2", "method: count/9", "method: count/8"}) {
    write_file("look.yaml", keys);
    const Film film = with("{look: look.yaml}");
    const Film of_shots = film_of("colouring: {look: look.yaml}\nshots: [{duration: 1, keyframes: [{}]}]");
    std::filesystem::remove("look.yaml");
    for (const Film& each : {film, of_shots}) fingerprints.insert(fingerprint_of(each, false, std::nullopt));
  }
  EXPECT_EQ(fingerprints.size(), 12);
}

TEST_F(OwnColours, TheFaultsOfALooksFileAreNamed) {
  EXPECT_THAT(refusal_of([] { with("{look: none.yaml}"); }), HasSubstr("no look's file 'none.yaml'"));
  for (const auto& [text, said] : std::initializer_list<std::pair<const char*, const char*>>{
           {"", "no colouring keys"},
           {"keyframes: [{}]", "no colouring keys"},
           {"glow: 1\nglos: 1", "look.yaml:2:1: unknown key 'glos'"},
           {"glow: 7", "look.yaml:1:7:"},
           {"look: look.yaml", "only from a built-in look"}}) {
    write_file("look.yaml", text);
    EXPECT_THAT(refusal_of([] { with("{look: look.yaml}"); }), HasSubstr(said));
  }
  EXPECT_THAT(refusal_of([] { with("{look: brand/b}"); }), HasSubstr("no look's file"));
  paint_bands("beach.png", {"white"});
  EXPECT_THAT(refusal_of([] { with("{look: beach.png}"); }), HasSubstr("{photo: FILE}"));
  write_file("look.yaml", "colouring: {glow: 1}\nkeyframes: [{}]");
  EXPECT_THAT(with("{look: look.yaml}").warnings, ElementsAre(HasSubstr("and not its keyframes")));
}

TEST_F(OwnColours, TheDirectorNamesALooksFileAndKeepsItsValues) {
  std::filesystem::create_directories("films");
  write_file("my look.yaml", "{palette: [navy, gold], cycle: 90, offset: 0.25, height: 2}");
  const auto composed = [](DiveSpec spec) {
    spec.look = "my look.yaml";
    spec.folder = "films";
    const std::string text = compose_dive(spec);
    EXPECT_THAT(text, HasSubstr(R"(look: "../my look.yaml")"));
    return parse_shot(text, "films/a.yaml").keyframes;
  };
  for (const Keyframe& key : composed({.route = {"needle", "minibrot"}}))
    EXPECT_EQ(std::pair(key.colouring.cycle.length, key.colouring.offset), std::pair(90.0, 0.25));
  EXPECT_EQ(composed({.terrain = true}).front().colouring.terrain.height, 2);
  const std::vector<Keyframe> loop = composed({.loop = true});
  const std::vector<Keyframe> plain = shot_of(compose_dive({.look = "classic", .loop = true})).keyframes;
  EXPECT_EQ(loop.front().colouring.cycle, plain.front().colouring.cycle);
  EXPECT_NEAR(loop.back().colouring.offset - loop.front().colouring.offset, plain.back().colouring.offset, 1e-9);
}

}  // namespace
}  // namespace mandelreel::testing
