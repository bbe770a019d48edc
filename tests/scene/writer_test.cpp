#include "scene/format/writer.h"

#include <fmt/format.h>

#include "base/text.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pair;

TEST(SceneWriter, WritesEveryKeyButThoseThatTheModelDoesNotKeep) {
  std::vector<std::string_view> unwritten;
  for (const Section& section : {video_section(), fractal_section(), colouring_section(), layer_section(),
                                 interior_section(), keyframe_section(), music_section(), annotation_section()}) {
    for (const Key& key : section.keys) {
      if (key.codec.write == nullptr) unwritten.push_back(key.name);
    }
  }
  EXPECT_THAT(unwritten, ElementsAre("captions", "look", "speed", "location", "image"));
}

// Each of these is as the writer lays it out, so any key that is lost, added or misread shows.
TEST(SceneWriter, GivesBackTheTextThatWasRead) {
  for (const std::string text : {
           R"(video:
  size: 640x360
  fps: 30000/1001
  duration: 2.5
  quality: high
  loop: bounce
  motion_blur: 0.25
  audio: {file: "a \"b\".flac", start: 1.5}
  tempo: 120
  fade: [0.5, 1]
  flip: true
  overlay: scale
  bits: 16
  grey: true
  hdr: hlg
  pause: 2
  metadata: false
fractal:
  power: 3
  formula: burning-ship
  julia: true
  constant: [0.25, -0.5]
  iterations: 500
  least_iterations: 100
keyframes:
  - {time: 0, centre: [0.1, 0.2], zoom: 2, rotation: 30, ease: in-out, landmark: julia}
  - {time: 1, zoom: 1e30, stretch: {factor: 2, angle: 10}, pointer: [1, 1], constant: [0.3, 0]}
  - {time: 2, zoom: 1e30, tilt: 20, stretch: none, pointer: centre, palette: ice, offset: -0.25}
annotations:
  - {label: "a: b", point: [0, 1], from: 0.5, to: 2, colour: "#ff0000", size: 2}
  - {orbit: pointer, steps: 5, colour: "#ffffff", size: 1}
  - {inset: map, point: pointer, at: bottom-left, colour: "#ffffff", size: 1}
  - {axes: true, colour: "#ffffff", size: 1}
)",
           R"(video:
  fps: 12.5
  antialias: false
  transfer: bt709
fractal:
  parameters: {k: [1, 0]}
  formula: "z^2 + k*z + c"
  start: "c/2"
  bailout: 50
  converge: 0.001
colouring:
  palette: ["#000000", "#ff8000"]
  blend: rgb
  repeat: false
  method: "count/40"
  shape: ring
  cycle: 64
  curve: log
  pace: 2
  dust: keep
  layers: [{mode: screen, opacity: 0.5, cycle: 8, palette: ice, blend: auto, repeat: true, method: trap, shape: cross, pace: 1, offset: 0.5}]
  interior: {method: period, colour: "#000000", palette: dusk, blend: auto, repeat: true, pace: 1, offset: 0}
  outline: 0
  relief: 1
  light: 90
  gloss: 0.5
  glow: 0.125
  brightness: 2
keyframes:
  - {time: 0, centre: [0, 0], zoom: 1}
  - {time: 1, zoom: 1, parameters: {k: [0.5, 0.5]}, layers: [], interior: "#102030"}
)",
           R"(fractal:
  formula: phoenix
colouring:
  height: 1
  terrain: cliffs
  shadows: 0.5
  fog: 0.25
keyframes:
  - {time: 0, centre: [0, 0], zoom: 1.4}
)",
           R"(fractal:
  formula: buddhabrot
  iterations: [300, 200, 100]
keyframes:
  - {time: 0, centre: [-0.5, 0], zoom: 1}
)"})
    EXPECT_EQ(scene_text(CommentedShot{shot_of(text)}), "version: 1\n" + text);
}

TEST(SceneWriter, WritesTitlesRemarksLooksAndLongCentres) {
  const std::string digits = "0." + std::string(60, '3');
  const CommentedShot scene{
      .shot = shot_of(fmt::format(
          "colouring: {{look: neon, glow: 0}}\nkeyframes: [{{}}, {{time: 1, centre: [{0}, {0}]}}]", digits)),
      .title = "One.\nTwo.",
      .look = &look_named("neon"),
      .remarks = {{"fps", "frames a second"}},
      .keyframe_titles = {{1, "Onwards."}}};
  EXPECT_EQ(scene_text(scene), fmt::format(R"(# One.
# Two.
version: 1
video:
  fps: 30            # frames a second
colouring:
  look: neon
  glow: 0
keyframes:
  - {{time: 0, centre: [-0.5, 0], zoom: 1}}

  # Onwards.
  - time: 1
    centre:
      re: {0}
      im: {0}
    zoom: 1
)",
                                           digits));
}

TEST(SceneWriter, KeepsEverySceneOfTheGallery) {
  for (const auto& entry : std::filesystem::directory_iterator(Path(SOURCE_FOLDER) / "scenes")) {
    if (entry.path().extension() != ".yaml") continue;
    SCOPED_TRACE(entry.path().filename());
    const Film given = read_scene(entry.path());
    const Film again = film_of(portable_scene(given));
    ASSERT_EQ(again.shots.size(), given.shots.size());
    EXPECT_EQ(again.frame_count(), given.frame_count());
    for (std::size_t i = 0; i < given.shots.size(); ++i) {
      const Shot& a = given.shots[i];
      const Shot& b = again.shots[i];
      ASSERT_TRUE(same_survey(a, b));
      EXPECT_EQ(a.start, b.start);
      if (given.image_files.empty()) {
        EXPECT_EQ(settled_values(a, a.keyframes.back()), settled_values(b, b.keyframes.back()));
      }
    }
  }
}

TEST(SceneWriter, LeavesOutAConstantThatOnlyANamedFormulaBrought) {
  const Film film = film_of("fractal: {formula: phoenix, julia: false}\nkeyframes: [{}]");
  EXPECT_EQ(film_of(portable_scene(film)).shots.front().fractal, film.shots.front().fractal);
}

TEST(SceneWriter, GivesAStillTheShadingOfItsMoment) {
  const Shot shot = shot_of("keyframes: [{relief: 0, gloss: 0, ease: linear}, {time: 4, relief: 1, gloss: 1}]");
  EXPECT_THAT(portable_still(shot, Timeline(shot).at(1)),
              ::testing::AllOf(HasSubstr("relief: 0.25"), HasSubstr("gloss: 0.25")));
}

TEST(ColouringChanges, AreOnlyTheKeysThatDiffer) {
  const Shot shot =
      shot_of("keyframes: [{palette: ice, glow: 1}, {time: 1, look: neon, palette: ice}, {time: 2, glow: 0}]");
  EXPECT_THAT(colouring_changes(shot.keyframes[2].colouring, shot.keyframes[1].colouring),
              ElementsAre(Pair("glow", "0")));
}

TEST(SameSurvey, HoldsUnlessThePathOrTheFormulaOrTheDustChanges) {
  const auto same = [](const std::string& setting) {
    const std::string text = "fractal: {julia: true}\nkeyframes: [{}, {time: 1, zoom: 10}]";
    return same_survey(shot_of(text), parse_shot(text, "scene.yaml", overrides_of({setting})));
  };
  for (const char* setting :
       {"colouring.palette=ice", "keyframes.1.rotation=90", "keyframes.1.time=2", "video.size=4k"})
    EXPECT_TRUE(same(setting)) << setting;
  for (const char* setting : {"keyframes.1.zoom=11", "keyframes.1.centre=[0, 1]", "keyframes.0.ease=linear",
                              "keyframes.1.constant=[0, 1]", "keyframes.1.stretch=2", "fractal.power=3",
                              "fractal.iterations=99", "colouring.dust=keep", "colouring.cycle=50"})
    EXPECT_FALSE(same(setting)) << setting;
}

}  // namespace
}  // namespace mandelreel::testing
