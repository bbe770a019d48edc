#include <set>

#include <fmt/format.h>

#include "io/image/png.h"
#include "jobs/checkpoint/fingerprint.h"
#include "scene/format/portable_text.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {

namespace {

using ::testing::HasSubstr;
using WrittenScenes = InFolder;

std::string valley_in(const std::string& colouring) {
  return fmt::format(
      "video: {{size: 96x54, duration: 2}}\nfractal: {{iterations: 2000}}\ncolouring: {{dust: keep, {}}}\n"
      "keyframes: [{{centre: [-0.7453, 0.1127], zoom: 300}}]",
      colouring);
}

Picture valley_picture(const std::string& colouring, double time = 0) {
  return TestFilm(valley_in(colouring)).still(time, {96, 54});
}

TEST_F(WrittenScenes, ColourAsTheBuiltInMethodsThatTheySpellOut) {
  for (const auto& [written, built_in] : std::initializer_list<std::pair<const char*, const char*>>{
           {"method: count / 40", "cycle: 40"},
           {"method: auto, pace: 2, offset: 0.1", "pace: 2, offset: 0.1"},
           {"method: 'mix(0, 1, max(auto, -99)) + time / 4'", "offset: 0.25"},
           {"method: 1 * trap", "method: trap"},
           {"layers: [{method: (count + 0) / 25, mode: overlay}]", "layers: [{cycle: 25, mode: overlay}]"}})
    EXPECT_GT(psnr(valley_picture(written, 1), valley_picture(built_in)), 38) << written;
}

TEST_F(WrittenScenes, GiveNeighbouringRootsDifferentColours) {
  const auto colour_at = [](const std::string& formula, double root) {
    return TestFilm(fmt::format("fractal: {{formula: {}, julia: true, converge: 1e-6}}\ncolouring: {{method: root, "
                                "relief: 0, outline: 0}}\n"
                                "keyframes: [{{centre: [{}, 0.03], zoom: 400}}]",
                                formula, root + 0.03))
        .still(0, {8, 8})
        .get(4, 4);
  };
  for (const auto& [formula, middle] :
       {std::pair{"z - (z^3 - z)/(3*z^2 - 1)", 0.0}, {"z - (z - 10)*(z - 11)*(z - 12)/(3*z^2 - 66*z + 362)", 11.0}}) {
    for (const double side : {-1, 1}) {
      const Srgb gap = colour_at(formula, middle) + colour_at(formula, middle + side) * -1;
      EXPECT_GT(std::max({std::abs(gap.x), std::abs(gap.y), std::abs(gap.z)}), 0.24) << formula << side;
    }
  }
}

TEST_F(WrittenScenes, AskOnlyForTheirChannelsAndRepaintOnlyForTheTime) {
  const Channels channels = film_of(valley_in("method: angle + count, relief: 0")).channels();
  EXPECT_TRUE(channels.has(Channel::angle));
  EXPECT_FALSE(channels.any_of(trap_channels | Channel::slope | Channel::stripe_average));
  const auto painted = [](const std::string& method) {
    TestFilm film(valley_in("method: " + method));
    film.frames({0, 4});
    return film.tiles.work().coloured_tiles;
  };
  EXPECT_EQ(painted("count / 9 + time"), 4 * painted("count / 9"));
}

TEST_F(WrittenScenes, AreBandLimited) {
  for (const char* method : {"0.3 * sin(5 * count)", "fract(count) / 2"}) {
    TestFilm film(valley_in(fmt::format("method: {}, outline: 0, relief: 0", method)));
    EXPECT_GT(psnr(film.still(0, {96, 54}), shrunk(film.still(0, {384, 216}), 4)), 20) << method;
  }
}

TEST_F(WrittenScenes, TakeAnImageAsALayerAndItsBytesIntoTheFingerprint) {
  const auto paint = [](const char* colour) {
    TestFilm film(fmt::format("keyframes: [{{zoom: 99, interior: {}}}]", colour));
    write_file("marble.png", encode_png(film.still(0, {8, 8})));
  };
  paint("red");
  const std::string layer = "outline: 0, relief: 0, layers: [{image: marble.png, u: angle, v: count / 4}]";
  EXPECT_EQ(hex_colour(valley_picture(layer).get(2, 2)), "#ff0000");
  const std::string before = fingerprint_of(film_of(valley_in(layer)), false, std::nullopt);
  paint("blue");
  EXPECT_NE(fingerprint_of(film_of(valley_in(layer)), false, std::nullopt), before);
  EXPECT_THAT(refusal_of([] { film_of(valley_in("layers: [{image: none.png}]")); }), HasSubstr("there is no picture"));
  EXPECT_THAT(refusal_of([] { film_of(valley_in("layers: [{image: marble.png, palette: ice}]")); }),
              HasSubstr("no use for 'palette'"));
  EXPECT_THAT(refusal_of([] { film_of(valley_in("method: count / z")); }), HasSubstr(":3:41: 'z' is not known"));
}

TEST_F(WrittenScenes, HaveFingerprintsOfTheirOwnAndAreCarriedWhole) {
  std::set<std::string> fingerprints;
  for (const char* head : {"fractal: {formula: z^2 + c}", "fractal: {formula: z^3 + c}", "fractal: {formula: newton}",
                           "fractal: {formula: phoenix}",
                           "fractal: {formula: [z^2 + c, {name: celtic, repeat: 2}], bailout: 50, start: 0.1}",
                           "colouring: {method: count / 3}", "colouring: {method: count / 4}"}) {
    const std::string text = fmt::format("{}\nkeyframes: [{{}}]", head);
    EXPECT_TRUE(fingerprints.insert(fingerprint_of(film_of(text), false, std::nullopt)).second) << head;
    EXPECT_TRUE(
        same_pixels(TestFilm(text).still(0, {32, 18}), TestFilm(portable_scene(film_of(text))).still(0, {32, 18})))
        << head;
  }
}

TEST_F(WrittenScenes, MorphFromOnePowerToAnother) {
  const std::string head = "fractal: {formula: z^p + c, parameters: {p: 2}, iterations: 60}\n";
  TestFilm film(head + "keyframes: [{ease: linear}, {time: 2, parameters: {p: 3}}]", {.counts_only = true});
  const auto steady = [](const char* power) {
    return TestFilm(fmt::format("fractal: {{formula: z^{} + c, iterations: 60}}\nkeyframes: [{{}}]", power),
                    {.counts_only = true})
        .counts(0, {16, 9});
  };
  EXPECT_EQ(film.counts(1, {16, 9}), steady("2.5"));
  EXPECT_EQ(film.counts(2, {16, 9}), steady("3"));
}

}  // namespace

}  // namespace mandelreel::testing
