#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {

namespace {

class SceneOptions : public InFolder {
 protected:
  static Film set(const std::string& text, const std::vector<std::string>& settings) {
    return parse_scene(text, "scene.yaml", overrides_of(settings));
  }

  static void run(const std::string& command) {
    const Outcome outcome = shell(command);
    EXPECT_EQ(outcome.status, 0) << command << '\n' << outcome.errors;
  }
};

TEST_F(SceneOptions, ALookReplacesAllTheColouring) {
  const std::string head = "video: {size: 64x36, metadata: false}\n";
  write_file("own.yaml", head + "colouring: {palette: ice, cycle: 7}\nkeyframes: [{zoom: 2, relief: 0, offset: 0.3}]");
  write_file("chrome.yaml", head + "colouring: {look: chrome}\nkeyframes: [{zoom: 2}]");
  run("mandelreel frame own.yaml --look chrome -o a.png && mandelreel frame chrome.yaml -o b.png");
  EXPECT_EQ(read_file("a.png"), read_file("b.png"));
  EXPECT_THAT(shell("mandelreel frame own.yaml --look chrom").errors, HasSubstr("--look: "));
  EXPECT_THAT(shell("mandelreel info own.yaml --set colouring.look=chrome").errors,
              HasSubstr("own palette, relief win over"));
  EXPECT_EQ(shell("mandelreel info chrome.yaml --set colouring.look=embers --set colouring.palette=ice").errors, "");
}

TEST_F(SceneOptions, SetReachesIntoShortForms) {
  write_tone("a.wav", 0, 3);
  const Film film =
      set("video: {audio: a.wav, fade: 2, size: 720p}\nfractal: {formula: burning-ship}\ncolouring: {interior: red}\n"
          "keyframes: [{centre: -0.75 + 0.125i, stretch: 2}, {time: 1, centre: [0.25, 0.5]}]",
          {"video.audio.start=2", "video.fade.1=3", "video.size.0=100", "fractal.formula.power=3",
           "colouring.interior.method=period", "keyframes.0.centre.1=0.25", "keyframes.0.stretch.angle=30",
           "keyframes.1.center.re=-1"});
  const Shot& scene = film.shots.front();
  EXPECT_EQ(scene.video.audio.value().file, "a.wav");
  EXPECT_EQ(scene.video.audio.value().start, 2);
  EXPECT_EQ(std::pair(scene.video.fade.in, scene.video.fade.out), std::pair(2.0, 3.0));
  EXPECT_EQ(scene.video.size, (Size{100, 720}));
  EXPECT_EQ(scene.fractal.formula(),
            shot_of("fractal: {formula: burning-ship, power: 3}\nkeyframes: [{}]").fractal.formula());
  EXPECT_EQ(scene.keyframes[0].colouring.interior.x, 1);
  EXPECT_EQ(scene.keyframes[0].view.centre, point("-0.75", "0.25"));
  EXPECT_EQ(scene.keyframes[0].view.stretch.factor, 2);
  EXPECT_EQ(scene.keyframes[1].view.centre, point("-1", "0.5"));
  EXPECT_THAT(refusal_of([] { set("keyframes: [{zoom: 2}]", {"keyframes.0.zoom.x=1"}); }),
              HasSubstr("'zoom' is one value"));
}

TEST_F(SceneOptions, ASceneMayComeFromStandardInput) {
  write_file("a.yaml", dive_text("video: {size: 32x18}", 0.2));
  run("mandelreel frame - < a.yaml && cat a.yaml | mandelreel render - && mandelreel frame a.yaml");
  EXPECT_EQ(read_file("scene-frame.png"), read_file("a-frame.png"));
  EXPECT_EQ(decode_clip("scene.mp4").frames.size(), 6);
  EXPECT_THAT(shell("echo 'keyframes: [{zom: 1}]' | mandelreel info -").errors, HasSubstr("standard input:1:14"));
  EXPECT_THAT(shell("mandelreel submit - --parts 2 -o a.mp4 < a.yaml").errors,
              HasSubstr(on_windows() ? "Slurm" : "save it as a file"));
}

TEST_F(SceneOptions, APreviewTakesASpanOfTime) {
  write_file("a.yaml", dive_text("video: {size: 32x18}", 4));
  run("mandelreel preview a.yaml -o whole.mkv && mandelreel preview a.yaml --from 1 --to 0:03 -o span.mkv");
  const Clip span = decode_clip("span.mkv");
  ASSERT_EQ(span.frames.size(), 30);
  EXPECT_TRUE(same_pixels(span.frames[0], decode_clip("whole.mkv").frames.at(15)));
  run("mandelreel preview a.yaml -o whole.png && mandelreel preview a.yaml --from 3 -o span.png");
  EXPECT_NE(read_file("whole.png"), read_file("span.png"));
  EXPECT_THAT(shell("mandelreel preview a.yaml --from 5").errors, HasSubstr("choose nothing"));
}

TEST_F(SceneOptions, FramesOfCountsAreThoseOfStills) {
  write_file("a.yaml", dive_text("video: {size: 32x18, fps: 2}", 2, "1", "1e14"));
  run("mandelreel render a.yaml -o n/%02d.npy && mandelreel frame a.yaml --time 1.5 -o one.npy");
  EXPECT_THAT(listing("n"), ::testing::ElementsAre("00.npy", "01.npy", "02.npy", "03.npy"));
  EXPECT_EQ(read_file("n/03.npy"), read_file("one.npy"));
}

}  // namespace

}  // namespace mandelreel::testing
