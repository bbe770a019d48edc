#include "base/text.h"
#include "base/text_encoding.h"
#include "jobs/checkpoint/fingerprint.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

const std::string good =
    "keyframes:\n  - time: 0\n    centre: [-0.75, 0.1]\n    zoom: 1\n  - time: 70\n    zoom: 1e6\n";

std::string edited(std::string_view from, std::string_view to) { return replace_all(good, from, to); }
std::string meaning(const Film& scene) { return fingerprint_of(scene, false, std::nullopt); }

using SceneFiles = InFolder;

TEST(SceneReader, FillsInDefaultsAndInheritsAllButEase) {
  const Shot scene = shot_of("keyframes:\n  - {ease: linear, palette: ice, rotation: 5}\n  - {time: 2}\n");
  EXPECT_EQ(scene.video.size, (Size{1920, 1080}));
  EXPECT_EQ(scene.playback().frame_count(), 60);
  const Keyframe& last = scene.keyframes.back();
  EXPECT_EQ(last.view.centre, point("-0.5", "0"));
  EXPECT_EQ(last.view.rotation, 5);
  EXPECT_EQ(last.ease, Ease::smooth);
  EXPECT_TRUE(last.colouring.same_palette(scene.keyframes.front().colouring));
}

TEST(SceneReader, ReadsSizesRatesAndHugeNumbers) {
  const Shot scene = shot_of("video: {size: Vertical, fps: 29.97, loop: bounce}\nfractal: {iterations: 1e10}\n" +
                             edited("1e6", "1.25e100000"));
  EXPECT_EQ(scene.video.size, (Size{1080, 1920}));
  EXPECT_EQ(scene.video.fps, (FrameRate{30000, 1001}));
  EXPECT_EQ(scene.playback().frame_count(), 2 * 2098);
  EXPECT_EQ(scene.fractal.iterations, 10'000'000'000);
  EXPECT_EQ(scene.keyframes.back().exact_zoom, decimal("1.25e100000"));
}

TEST(SceneReader, WorksOutTimeFromSpeed) {
  EXPECT_DOUBLE_EQ(shot_of(replace_all(edited("time: 70", "speed: 2"), "1e6", "2^100")).keyframes.back().time, 50);
}

TEST(SceneReader, ReadsEveryFormOfPalette) {
  const auto stops = [](const std::string& palette) {
    return shot_of(good + "    palette: " + palette).keyframes.back().colouring.colours->stops;
  };
  const std::vector<Stop> expected{{0, {1, 0, 0}}, {0.25, {0, 0, 1}}};
  EXPECT_EQ(stops("[{at: 0, colour: red}, {at: 0.25, color: [0, 0, 255]}]"), expected);
  EXPECT_EQ(stops("[{width: 1, colour: '#f00'}, {width: 3, colour: blue}]"), expected);
  EXPECT_EQ(stops("[red, blue]").back().at, 0.5);
}

TEST(SceneReader, MeansTheSameHoweverItIsTyped) {
  const std::vector<std::pair<const char*, const char*>> edits{
      {"centre", "Center"},
      {"1e6", "\"1.0E+06\""},
      {"1e6", "10^6"},
      {"70", "1:10"},
      {"70", "070"},
      {"-0.75", "\u22120.75"},
      {"\n", "  \n"},
      {"[-0.75, 0.1]", "-0.75 + 0.1i"},
      {"[-0.75, 0.1]", "{RE: -0.75, im: 0.1}"},
      {"[-0.75, 0.1]", "[-0.7\n      5, 0.1]"},
      {"[-0.75, 0.1]", "\n      re: >\n        -0.7\n        5\n      im: 0.1"},
      {"zoom: 1e6", "<<: [{zoom: 1e6}, {zoom: 2, time: 3}]"},
      {"keyframes:", "---\nvideo:\nkeyframes:  #add"},
      {"zoom: 1e6", "zoom: &z 1e6  #fff\n...\n"}};
  for (const auto& [from, to] : edits) EXPECT_EQ(meaning(film_of(edited(from, to))), meaning(film_of(good))) << to;
}

TEST_F(SceneFiles, MeanTheSameHoweverTheyAreSaved) {
  for (const TextForm& form : {TextForm{"UTF-8", "\xef\xbb\xbf", "\r\n"}, TextForm{"UTF-16LE", "\xff\xfe", "\r\n"},
                               TextForm{"WINDOWS-1252", "", "\n"}}) {
    write_file("scene.yaml", encode_text("# caf\u00e9\n" + good, form));
    EXPECT_EQ(meaning(read_scene("scene.yaml")), meaning(film_of(good))) << form.encoding;
  }
}

TEST_F(SceneFiles, MeanTheSameWhenCopiedFromAWebPage) {
  write_file("scene.yaml", replace_all(good, " ", "\u00a0"));
  EXPECT_EQ(meaning(read_scene("scene.yaml")), meaning(film_of(good)));
}

TEST_F(SceneFiles, RefuseALocationWithAConstantThatASceneCouldNotHold) {
  write_file("far.kfr", "Re: 0\nIm: 0\nZoom: 1\nJuliaRe: 0.1\nJuliaIm: 4.2\n");
  EXPECT_THAT(refusal_of([] { film_of("keyframes: [{location: far.kfr}]"); }),
              ContainsRegex("far.kfr:4:.*too far out"));
}

TEST(SceneReader, GivesThePlaceAndTheRemedy) {
  EXPECT_EQ(refusal_of([] { film_of(edited("zoom: 1e6", "zom: 2")); }),
            "scene.yaml:6:5: unknown key 'zom'; did you mean 'zoom'?");
  std::string aliases = good + "    palette:\n      - &a0 [red, blue]\n";
  for (int i = 1; i < 12; ++i)
    aliases += replace_all("      - &a" + std::to_string(i) + " [@, @, @, @, @, @, @, @, @]\n", "@",
                           "*a" + std::to_string(i - 1));
  const std::vector<std::pair<std::string, const char*>> cases{
      {good + "    Zoom: 3\n", ":7:5: 'zoom' is given twice, first on line 6"},
      {edited("1e6", "0"), ":6:11: a zoom of '0' is out of range"},
      {edited("1e6", ".nan"), ":6:11: '.nan' is not a number"},
      {edited("1e6", "1e99999999999"), ":6:11: .*out of range"},
      {edited("1e6", ""), ":6:5: the value is missing"},
      {edited("time: 0", "time: 80"), ":5:11: time 70 is not after"},
      {edited("time: 70", "rotation: 1"), ":5:5: .*add 'time' or 'speed'"},
      {edited("[-0.75, 0.1]", "[-0.75]"), ":3:13: a point has two numbers"},
      {edited("[-0.75, 0.1]", "[-0,75, 0,1]"), ":3:13: .*decimal commas"},
      {edited("[-0.75, 0.1]", "[-0,75]"), ":3:13: .*decimal commas"},
      {"keyframes: [{zoom: 1,5}]", ":1:22: .*decimal comma"},
      {good + "    interior: #ff0000\n", ":7:15: .*put it in quotes: \"#ff0000\""},
      {good + "    palette: [red, #0f0,\n      blue]\n", ":7:20: .*quotes"},
      {"```yaml\n" + good, ":1:1: .*Markdown fence"},
      {good + "    interior: \u201cred\u201d\n", ":7:15: curly quotes"},
      {edited("    zoom: 1e6", "\tzoom: 1e6"), ":6:1: a tab"},
      {good + "    palette: embr\n", ":7:14: .*did you mean 'ember'"},
      {good + "    palette: gone.map\n", ":7:14: cannot read 'gone.map'"},
      {good + "    constant: [0, 1]\n", ":7:15: only a Julia set"},
      {good + "video: {size: 900000x900000}\n", ":7:15: .*use 1 to 65000"},
      {good + "video: {duration: 900000}\n", ":7:19: .*over 10000000 frames"},
      {good + "fps: 30\n", ":7:1: .*indent it under 'video:'"},
      {good + "version: 2\n", ":7:10: .*upgrade"},
      {good + "---\n" + good, ":8:1: a second document"},
      {"", ":1:1: the scene is empty"},
      {",", ":1:1: "},
      {"keyframes: " + std::string(100000, '['), ":1:44: brackets are nested"},
      {aliases, ":14:.*aliases"}};
  for (const auto& [text, pattern] : cases) {
    EXPECT_THAT(refusal_of([&typed = text] { film_of(typed); }),
                ::testing::AllOf(ContainsRegex(std::string("^scene.yaml") + pattern), HasSubstr("; ")));
  }
}

TEST(SceneReader, AppliesOverridesAndBlamesTheOption) {
  const auto with = [](const std::string& setting) {
    return parse_scene(good, "scene.yaml", {Override::from_setting(setting)});
  };
  EXPECT_EQ(with("coloring.interior=#ff0000").shot(0).keyframes[0].colouring.interior, (Srgb{1, 0, 0}));
  EXPECT_EQ(with("keyframes.1.centre=[0, 1]").shot(0).keyframes[1].view.centre, point("0", "1"));
  EXPECT_THAT(
      refusal_of([&] { with("video.fsp=3"); }),
      "--set video.fsp: unknown key 'fsp'; use size, fps, duration, quality, loop, motion_blur, audio, tempo, fade, "
      "flip, overlay, antialias, filter, bits, grey, alpha, passes, hdr, transfer, projection, pause, metadata or "
      "captions");
}

TEST_F(SceneFiles, TakeTheirOrientationAndLimitFromALocation) {
  std::filesystem::create_directory("in");
  write_file("in/Spot.kfr", "Re: 0.3\nIm: 0.5\nZoom: 8\nIterations: 90000\nPower: 3\n");
  write_file("in/scene.yaml", "keyframes: [{location: spot.KFR, zoom: 16}]");
  const Shot scene = read_scene("in/scene.yaml").shot(0);
  EXPECT_EQ(scene.keyframes[0].view.centre, point("0.3", "0.5"));
  EXPECT_EQ(scene.keyframes[0].exact_zoom, decimal("16"));
  EXPECT_EQ(scene.fractal.least_iterations, 90000);
  EXPECT_EQ(scene.fractal.formula().power(), 3);
  EXPECT_TRUE(scene.video.flip);
  EXPECT_THAT(refusal_of([] { read_scene("in/scene.yaml", {Override::from_setting("fractal.power=2")}); }),
              HasSubstr("of power 3"));
}

}  // namespace
}  // namespace mandelreel::testing
