// `new --revise`, and the options of `new` that take notes.

#include <fmt/format.h>

#include "director/compose/kept_colours.h"
#include "mandelreel/mandelreel.h"
#include "scene/format/reader.h"
#include "scene/model/timeline.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class Revising : public InFolder {
 protected:
  void SetUp() override {
    InFolder::SetUp();
    static const std::string composed = compose({.route = "needle,minibrot,elephants,julia,tree:2,minibrot"});
    write_file("film.yaml", replace_all(composed, "video:\n", "video:\n  fps: 24  # My rate\n") +
                                "# My note\nannotations: [{label: Mine, point: [0, 0], to: 2}]\n");
    film = read_scene("film.yaml");
  }

  /// The film after a revision, which must have kept its author's edits.
  Film revised_with(const std::string& options) {
    const Outcome outcome = shell("mandelreel new --revise film.yaml --force -o other.yaml " + options);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    said = outcome.errors;
    for (const char* kept : {"# My note", "Mine", "fps: 24  # My rate"})
      EXPECT_THAT(read_file("other.yaml"), HasSubstr(kept));
    return read_scene("other.yaml");
  }

  /// How many landmarks, from the first, are where they are in `film`.
  [[nodiscard]] std::size_t landmarks_kept_in(const Film& other) const {
    const std::vector<Keyframe> ours = film.landmarks();
    const std::vector<Keyframe> theirs = other.landmarks();
    const auto same = [](const Keyframe& a, const Keyframe& b) {
      return a.view.centre == b.view.centre && a.exact_zoom == b.exact_zoom;
    };
    return static_cast<std::size_t>(std::ranges::mismatch(ours, theirs, same).in1 - ours.begin());
  }

  static double speed_of(const Film& of) { return log2(of.landmarks().back().view.zoom) / of.landmarks().back().time; }

  static bool all_hues_are_red_or_blue(const Palette& palette) {
    return std::ranges::all_of(
        palette.stops, [](const Stop& stop) { return stop.colour.y <= std::max(stop.colour.x, stop.colour.z); });
  }

  Film film;
  std::string said;
};

TEST_F(Revising, WithNothingNamedChangesNothing) {
  revised_with("");
  EXPECT_EQ(read_file("other.yaml"), read_file("film.yaml"));
}

TEST_F(Revising, ASpeedOrAMoodKeepsTheRouteAndMovesAnnotations) {
  const Film slow = revised_with("--speed 0.5");
  EXPECT_NEAR(speed_of(slow), 0.5, 0.001);
  EXPECT_EQ(landmarks_kept_in(slow), 5);
  EXPECT_NEAR(slow.shots.front().annotations.front().to / 2, slow.duration() / film.duration(), 0.001);
  EXPECT_NEAR(speed_of(revised_with("--mood calm")), 0.9, 0.001);
  EXPECT_EQ(revised_with("--duration 1:40").duration(), 100);
  EXPECT_THAT(said, Not(HasSubstr("too fast")));
  revised_with("--duration 8");
  EXPECT_THAT(said, HasSubstr("too fast to watch"));
}

TEST_F(Revising, ColoursChangeOnTheSameRoute) {
  const Film other = revised_with("--colour-seed 77");
  EXPECT_EQ(landmarks_kept_in(other), 5);
  for (std::size_t i = 0; i < 5; ++i)
    EXPECT_NE(*other.landmarks()[i].colouring.colours, *film.landmarks()[i].colouring.colours);
  for (const Keyframe& key : revised_with("--palette 'navy,#ff2020'").all_keyframes())
    EXPECT_TRUE(all_hues_are_red_or_blue(*key.colouring.colours));
  const Colouring ink = shot_of("colouring: {look: ink}\nkeyframes: [{}]").keyframes.front().colouring;
  for (const Keyframe& key : revised_with("--look ink").all_keyframes()) EXPECT_TRUE(key.colouring.same_material(ink));
}

TEST_F(Revising, ARerollKeepsTheLandmarksBeforeAndSaysWhatItReplaces) {
  for (std::size_t number = 1; number <= 5; ++number) {
    const Film other = revised_with(fmt::format("--reroll {} --seed 5", number));
    EXPECT_EQ(landmarks_kept_in(other), number - 1);
    EXPECT_EQ(other.landmarks().back().landmark, Landmark::minibrot);
    EXPECT_GT(other.duration(), other.landmarks().back().time);
    EXPECT_THAT(said, HasSubstr("are replaced, with any edits"));
  }
  EXPECT_NE(revised_with("--reroll 3 --seed 1").landmarks()[2].view.centre,
            revised_with("--reroll 3 --seed 2").landmarks()[2].view.centre);
}

TEST_F(Revising, AnotherSizeKeepsEachFigureAlongThePicture) {
  const Film tall = revised_with("--size vertical");
  const Film square = revised_with("--size square");
  EXPECT_EQ(tall.video.size, (Size{1080, 1920}));
  for (std::size_t i = 0; i < 5; ++i) {
    const View view = film.landmarks()[i].view;
    EXPECT_NEAR(tall.landmarks()[i].view.rotation, view.rotation + 90, 1e-9);
    EXPECT_NEAR((view.zoom / square.landmarks()[i].view.zoom).narrow(), 16.0 / 9, 0.02);
  }
}

TEST_F(Revising, SettingsAreWrittenIntoTheText) {
  const Film other = revised_with("--set 'keyframes.0.shift=[0.25, 0]' --set video.fade=2 --set colouring.glow=0.5");
  EXPECT_EQ(other.landmarks().back().shift, (Complex{0.25, 0}));
  EXPECT_EQ(other.video.fade.out, 2);
  EXPECT_EQ(other.landmarks().back().colouring.glow, 0.5);
  EXPECT_THAT(shell("mandelreel new --set video.fsp=3").errors, HasSubstr("--set video.fsp: unknown key"));
}

TEST_F(Revising, ASongKeepsItsLengthSoASpeedDecidesTheDepth) {
  std::filesystem::create_directory("sub");
  write_tone("song.wav", 0, 60);
  EXPECT_EQ(landmarks_kept_in(revised_with("--audio song.wav")), 5);
  ASSERT_EQ(shell("mandelreel new --revise other.yaml --speed 0.8 -o sub/slow.yaml").status, 0);
  const Film slow = read_scene("sub/slow.yaml");
  EXPECT_EQ(slow.duration(), 60);
  EXPECT_NEAR(speed_of(slow), 0.8, 0.15);
  EXPECT_TRUE(std::filesystem::equivalent(slow.video.audio.value().file, "song.wav"));
}

TEST_F(Revising, CaptionsFollowTheirLandmarksToASong) {
  write_tone("song.wav", 0, 60);
  write_file("film.yaml",
             replace_all(read_file("film.yaml"), "to: 2}", fmt::format("from: {}}}", film.landmarks()[2].time)));
  const Film fitted = revised_with("--audio song.wav --duration 40");
  EXPECT_NEAR(fitted.shots.front().annotations.front().from, fitted.landmarks()[2].time, 0.001);

  write_file("film.yaml", read_file("other.yaml"));
  const Film later = revised_with("--start 10");
  EXPECT_EQ(later.duration(), 40);
  EXPECT_EQ(later.video.audio.value().start, 10);
  // No route is this shallow.
  EXPECT_NEAR(speed_of(revised_with("--speed 0.5")), 0.5, 0.1);
}

TEST_F(Revising, KeepsLineEndsAndSaysWhatItCannotKeep) {
  write_file("words.srt", "1\n00:00:01,000 --> 00:00:02,000\nWords\n");
  write_file(
      "film.yaml",
      replace_all(replace_all(read_file("film.yaml"), "video:\n", "video:\n  captions: words.srt\n"), "\n", "\r\n"));
  revised_with("--speed 1 --look ink --palette 'rgb(255, 0, 0),navy'");
  EXPECT_THAT(said, HasSubstr("file of captions are not changed"));
  EXPECT_THAT(said, HasSubstr("replaces the scene's own palette"));
  EXPECT_THAT(replace_all(read_file("other.yaml"), "\r\n", ""), Not(HasSubstr("\n")));
}

TEST_F(Revising, MistakesAreRefusedWithTheRemedy) {
  write_file("still.yaml", "keyframes: [{}]");
  write_file("shots.yaml", "shots: [{scene: film.yaml}]");
  for (const auto& [options, message] : {std::pair{"--reroll 2", "add --revise"},
                                         {"--revise film.yaml --reroll 6", "has 5 landmarks"},
                                         {"--revise film.yaml --dive 1e9", "keeps the scene's place"},
                                         {"--revise film.yaml --speed 1 --duration 9", "give one of them"},
                                         {"--revise still.yaml --speed 1", "does not move"},
                                         {"--revise shots.yaml --speed 1", "a film of shots"},
                                         {"--dive 1e9 --duration 9 --speed 1", "they decide the speed"},
                                         {"--dive 1e9 --look ink --colour-seed 2", "leave out --look"},
                                         {"--palette navy,glod", "--palette: "},
                                         {"--mood sad", "use calm, flowing or driving"}})
    EXPECT_THAT(shell(std::string("mandelreel new -o refused.yaml ") + options).errors, HasSubstr(message));
  EXPECT_FALSE(std::filesystem::exists("refused.yaml"));
}

TEST_F(Revising, ANewFilmTakesTheSameNotes) {
  const auto made = [](const DiveSettings& settings) { return film_of(compose(settings)); };
  EXPECT_NEAR(speed_of(made({.zoom = "1e30", .speed = "0.7"})), 0.7, 0.01);
  EXPECT_NEAR(speed_of(made({.duration = "100", .speed = "1.2"})), 1.2, 0.12);
  EXPECT_GT(made({.zoom = "1e30", .mood = "calm"}).duration(), 1.5 * made({.zoom = "1e30"}).duration());
  const Film own =
      made({.route = "needle,minibrot,elephants,julia,tree:2,minibrot", .palette = "navy,red", .colour_seed = "3"});
  EXPECT_EQ(landmarks_kept_in(own), 5);
  for (const Keyframe& key : own.all_keyframes()) EXPECT_TRUE(all_hues_are_red_or_blue(*key.colouring.colours));
}

TEST(KeptColours, MakeFiguresThatStandOutFromAnyColours) {
  for (const char* colours : {"[navy, gold, white]", "[red]", "[black, white]", "[pink, lightblue]", "spectrum"}) {
    const std::vector<Palette> made = figure_palettes_of(
        *shot_of(fmt::format("keyframes: [{{palette: {}}}]", colours)).keyframes.front().colouring.colours);
    ASSERT_GE(made.size(), 2) << colours;
    for (const Palette& palette : made) {
      const auto lightness = [&](std::size_t stop) { return to_oklab(to_linear(palette.stops.at(stop).colour)).x; };
      EXPECT_GT(std::abs(lightness(9) - lightness(13)), 0.35) << colours;
    }
  }
}

}  // namespace
}  // namespace mandelreel::testing
