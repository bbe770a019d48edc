#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "director/compose/song_shots.h"
#include "jobs/checkpoint/fingerprint.h"
#include "scene/format/reader.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

class Shots : public InFolder {
 protected:
  static constexpr const char* video = "video: {size: 64x36, fps: 10}\n";

  void SetUp() override {
    InFolder::SetUp();
    std::filesystem::create_directory("more");
    write_file("more/two.map", "255 0 0\n0 0 255\n");
    write_file("more/julia.yaml", julia_text("two.map"));
    write_file("film.yaml", film_text());
  }

  static std::string first_text() { return dive_text(std::string(video) + "colouring: {glow: 0.5}", 1); }
  static std::string julia_text(const char* palette) {
    return fmt::format(
        "{}fractal: {{formula: julia}}\ncolouring: {{palette: {}}}\nkeyframes: [{{}}, {{time: 2, zoom: 3}}]", video,
        palette);
  }
  static std::string film_text() {
    write_file("first.yaml", first_text());
    return std::string(video) +
           "shots: [{scene: first.yaml}, {scene: more/julia.yaml, dissolve: 0.4}, {scene: first.yaml}]";
  }

  static std::string refusal_of_film(const std::string& text) {
    write_file("bad.yaml", text);
    return refusal_of([] { read_scene("bad.yaml"); });
  }

  static void expect_same_clips(const Path& a, const Path& b) {
    EXPECT_TRUE(std::ranges::equal(decode_clip(a).frames, decode_clip(b).frames, same_pixels));
  }
};

TEST_F(Shots, EachShowsWhatItWouldAloneAndADissolveMixesTheirLight) {
  const std::vector<Picture> film = TestFilm(film_text()).all();
  const std::vector<Picture> first = TestFilm(first_text()).all();
  const std::vector<Picture> julia = TestFilm(julia_text("more/two.map")).all();
  ASSERT_EQ(film.size(), 36);
  for (std::size_t i = 0; i <= 6; ++i) EXPECT_GT(psnr(film[i], first[i]), 50) << i;
  for (std::size_t i = 10; i < 26; ++i) EXPECT_GT(psnr(film[i], julia[i - 6]), 50) << i;
  for (std::size_t i = 26; i < 36; ++i) EXPECT_GT(psnr(film[i], first[i - 26]), 50) << i;
  Picture half({64, 36}, 8);
  for (int y = 0; y < 36; ++y) {
    for (int x = 0; x < 64; ++x)
      half.set(x, y, to_srgb(mix(to_linear(first[8].get(x, y)), to_linear(julia[2].get(x, y)), 0.5)));
  }
  EXPECT_GT(psnr(film[8], half), 40);
}

TEST_F(Shots, DissolveAlikeWhetherTheirTilesFitInMemoryOrNot) {
  const std::vector<Picture> overlapped = TestFilm(film_text()).frames({5, 12});
  // These have room for no picture's tiles, for one side's, and for a frame or two.
  for (const std::size_t memory : {std::size_t{1} << 18, std::size_t{2} << 20, std::size_t{5} << 20})
    EXPECT_TRUE(std::ranges::equal(TestFilm(film_text(), {}, memory).frames({5, 12}), overlapped, same_pixels))
        << memory;
}

TEST_F(Shots, CostWhatTheyWouldAlone) {
  const auto samples_of = [](const std::string& text) {
    TestFilm film(text);
    film.all();
    return film.tiles.work().effort.samples;
  };
  EXPECT_LE(samples_of(film_text()), 2 * samples_of(first_text()) + samples_of(julia_text("more/two.map")));
}

TEST_F(Shots, AStartLeavesOutTheBeginningOfItsScene) {
  write_file("cut.yaml", std::string(video) + "shots: [{scene: more/julia.yaml, start: 0.5}]");
  ASSERT_EQ(
      shell(
          "mandelreel render more/julia.yaml --from 0.5 -o times.mkv && mandelreel render more/julia.yaml --frames 5: "
          "-o frames.mkv && mandelreel render cut.yaml -o cut.mkv && mandelreel new --from cut.mkv -o carried.yaml")
          .status,
      0);
  expect_same_clips("times.mkv", "frames.mkv");
  const Clip cut = decode_clip("cut.mkv");
  const Clip whole = decode_clip("frames.mkv");
  ASSERT_EQ(cut.frames.size(), 15);
  for (std::size_t i = 0; i < 15; ++i) EXPECT_GT(psnr(cut.frames[i], whole.frames[i]), 45) << i;
  const Shot carried = read_scene("carried.yaml").shot(0);
  EXPECT_EQ(carried.keyframes.front().time, -0.5);
  EXPECT_EQ(carried.duration(), 1.5);
  EXPECT_THAT(refusal_of([] { film_of("shots: [{scene: more/julia.yaml, start: 2}]"); }), HasSubstr("ends at 2 s"));
  EXPECT_THAT(shell("mandelreel render film.yaml --from 1 --frames 1:2").errors, HasSubstr("give one of them"));
}

TEST_F(Shots, PartsTheCacheAndTheCarriedSceneGiveTheWholeFilm) {
  ASSERT_EQ(
      shell("set -e; mandelreel render film.yaml -o whole.mkv --cache kept\n"
            "for part in 1 2 3; do mandelreel render film.yaml --part $part/3 -o $part.mkv --plan plan.json; done\n"
            "mandelreel join 1.mkv 2.mkv 3.mkv -o joined.mkv\n"
            "mandelreel new --from whole.mkv -o again.yaml; mandelreel render again.yaml -o again.mkv\n"
            "mandelreel preview film.yaml; mandelreel looks film.yaml; mandelreel render film.yaml -o a.gif\n"
            "mandelreel frame film.yaml --time 0.8; mandelreel render film.yaml -o n/%d.npy")
          .status,
      0);
  EXPECT_THAT(shell("mandelreel render film.yaml -o cached.mkv --cache kept").errors,
              HasSubstr("(0.0 million samples)"));
  for (const char* other : {"joined.mkv", "again.mkv", "cached.mkv"}) expect_same_clips("whole.mkv", other);
  EXPECT_EQ(nlohmann::json::parse(read_file("plan.json"))["mandelreel_plan"], 3);
  const auto shots = nlohmann::json::parse(shell("mandelreel info film.yaml --json").output)["shots"];
  EXPECT_EQ(shots.dump(), R"([{"from":0.0,"to":1.0},{"from":0.6,"to":2.6},{"from":2.6,"to":3.6}])");
}

TEST_F(Shots, AFingerprintFollowsTheValuesOfTheirFiles) {
  const auto fingerprint = [] { return fingerprint_of(read_scene("film.yaml"), false, std::nullopt); };
  const std::string before = fingerprint();
  write_file("more/julia.yaml", "# A comment\n" + julia_text("two.map"));
  EXPECT_EQ(fingerprint(), before);
  write_file("more/two.map", "255 0 0\n0 255 0\n");
  EXPECT_NE(fingerprint(), before);
}

TEST_F(Shots, TakeTheirDefaultsFromTheFilm) {
  const std::string text =
      "fractal: {power: 3, iterations: 99}\ncolouring: {palette: ice, outline: 0.125}\nshots:\n"
      "  - {duration: 1, keyframes: [{}]}\n"
      "  - {duration: 1, fractal: {formula: celtic}, colouring: {look: neon}, keyframes: [{outline: 1}]}\n"
      "  - {scene: film.yaml, dissolve: 0.5}";
  const Film film = film_of(text);
  ASSERT_EQ(film.shots.size(), 5);
  EXPECT_EQ(film.shot(0).fractal.formula().power(), 3);
  EXPECT_EQ(film.shot(0).keyframes[0].colouring.outline, 0.125);
  EXPECT_EQ(film.shot(1).fractal.formula().power(), 2);
  EXPECT_EQ(film.shot(1).fractal.iterations, 99);
  EXPECT_FALSE(film.shot(1).keyframes[0].colouring.same_palette(film.shot(0).keyframes[0].colouring));
  EXPECT_DOUBLE_EQ(film.duration(), 5.1);
  EXPECT_THAT(film.warnings, ::testing::Contains(HasSubstr("in place of this scene's video.size, video.fps")));
  const Film inked = parse_scene(text, "a.yaml", {Override::of_look("ink")});
  for (std::size_t i = 1; i < 5; ++i)
    EXPECT_TRUE(inked.shot(i).keyframes[0].colouring.same_material(inked.shot(0).keyframes[0].colouring));
}

TEST_F(Shots, MistakesAreLocated) {
  write_file("more/back.yaml", "shots: [{scene: ../bad.yaml}]");
  write_file("more/slip.yaml", "keyframes:\n  - {zom: 1}");
  for (const auto& [text, said] : std::initializer_list<std::pair<const char*, const char*>>{
           {"shots: [{scene: bad.yaml}]", "bad.yaml:1:17: 'bad.yaml' would include itself"},
           {"shots: [{scene: more/back.yaml}]", "more/back.yaml:1:17: 'more/../bad.yaml' would include itself"},
           {"shots: [{scene: gone.yaml}]", "bad.yaml:1:17: there is no scene 'gone.yaml'"},
           {"shots: [{scene: more/slip.yaml}]", "more/slip.yaml:2:6: unknown key 'zom'"},
           {"shots: [{scene: first.yaml, dissolve: 1}]", "1:39: the first shot has none to dissolve from"},
           {"shots: [{scene: first.yaml}, {scene: more/julia.yaml, dissolve: 1.5}]",
            "1:65: this dissolve is longer than the 1 s"},
           {"shots: [{scene: more/julia.yaml}, {scene: first.yaml, dissolve: 1.5}]",
            "1:65: this dissolve is longer than its shot's 1 s"},
           {"shots: [{keyframes: [{}]}]", "1:9: this shot has no length"},
           {"shots: [{dissolve: 0}]", "1:9: this shot shows nothing"},
           {"shots: []", "1:8: a list of shots belongs here"},
           {"shots: [{scene: first.yaml}]\nkeyframes: [{}]", "2:1: a scene has shots or keyframes"}})
    EXPECT_THAT(on_windows() ? replace_all(refusal_of_film(text), "\\", "/") : refusal_of_film(text), HasSubstr(said));
}

TEST_F(Shots, MusicAndCaptionsRunAcrossTheFilm) {
  write_tone("tone.wav", 1.5, 4);
  const std::string head =
      "video: {size: 64x36, fps: 10, audio: tone.wav, captions: [{text: Hi, from: 1.2, size: 5, colour: red}]}\n"
      "music: [{follow: loudness, drive: brightness, by: 1}]\n";
  const std::vector<Picture> whole = TestFilm(head + "keyframes: [{}, {time: 3}]").all();
  const std::string shot = "{duration: 1, keyframes: [{}]}";
  const std::vector<Picture> cut = TestFilm(fmt::format("{0}shots: [{1}, {1}, {1}]", head, shot)).all();
  for (std::size_t i = 0; i < whole.size(); ++i) EXPECT_GT(psnr(whole[i], cut[i]), 45) << i;
  EXPECT_LT(psnr(cut[5], cut[25]), 25);
  const std::string drive = "video: {audio: tone.wav}\nmusic: [{follow: bass, drive: k, by: 1}]\nshots: [" + shot;
  EXPECT_THAT(refusal_of_film(drive + "]"), HasSubstr("2:31"));
  EXPECT_THAT(film_of(drive + ", {duration: 1, fractal: {formula: phoenix}, keyframes: [{}]}]").warnings,
              ::testing::ElementsAre(HasSubstr("does nothing in shot 1")));
}

TEST_F(Shots, TheLimitAnimates) {
  TestFilm film("keyframes: [{iterations: 2, ease: linear}, {time: 2, iterations: 200}]");
  const auto inside = [](const std::vector<double>& counts) { return std::ranges::count(counts, HUGE_VAL); };
  for (const auto& [time, limit] : {std::pair{0.0, 2}, {1.0, 20}, {2.0, 200}})
    EXPECT_EQ(
        inside(film.counts(time, {64, 36})),
        inside(TestFilm(fmt::format("fractal: {{iterations: {}}}\nkeyframes: [{{}}]", limit)).counts(0, {64, 36})));
}

TEST_F(Shots, TheDirectorCutsOnBarsBetweenDifferentDives) {
  write_file("pulse.opus", read_file(SOURCE_FOLDER "/scenes/pulse.opus"));
  ASSERT_EQ(shell("mandelreel new --shots 3 -o cuts.yaml --audio pulse.opus").status, 0);
  const Film film = read_scene("cuts.yaml");
  ASSERT_EQ(film.shots.size(), 3);
  EXPECT_THAT(film.warnings, ::testing::IsEmpty());
  EXPECT_NEAR(film.shots.back().end(), film.music.song->seconds(), 0.01);
  for (std::size_t i = 1; i < 3; ++i) {
    EXPECT_THAT(film.music.bars(), ::testing::Contains(::testing::DoubleNear(film.shots[i].start, 0.05)));
    EXPECT_NE(film.shot(i).fractal, film.shot(i - 1).fractal);
    EXPECT_FALSE(film.shot(i).keyframes[0].colouring.same_material(film.shot(i - 1).keyframes[0].colouring));
  }
}

}  // namespace
}  // namespace mandelreel::testing
