#include <fmt/format.h>

#include <random>

#include "base/text.h"
#include "director/timing/music_fit.h"
#include "jobs/checkpoint/fingerprint.h"
#include "support/clips.h"
#include "support/dives.h"
#include "support/program.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

using Sound = std::function<double(double seconds)>;

class Songs : public InFolder {
 protected:
  static std::shared_ptr<const Song> song_of(double seconds, const Sound& sound, const Path& path = "song.wav") {
    constexpr std::uint32_t rate = 16000;
    const auto count = static_cast<std::uint32_t>(seconds * rate);
    const auto bytes = [](std::initializer_list<std::uint32_t> values) {
      return std::string(reinterpret_cast<const char*>(values.begin()), 4 * values.size());
    };
    std::string file = "RIFF" + bytes({36 + 2 * count}) + "WAVEfmt " + bytes({16, 0x10001, rate, 2 * rate, 0x100002}) +
                       "data" + bytes({2 * count});
    for (std::uint32_t i = 0; i < count; ++i) {
      const auto level = static_cast<std::int16_t>(std::lround(32767 * sound(1.0 * i / rate)));
      file.append(reinterpret_cast<const char*>(&level), 2);
    }
    write_file(path, file);
    return Song::of(path);
  }

  double noise() { return static_cast<double>(random_()) * 0x1p-31 - 1; }

  /// A drum on each beat, and a fainter cymbal between them.
  Sound drums(const std::vector<double>& beats) {
    return [this, beats](double time) {
      const auto next = std::ranges::upper_bound(beats, time);
      if (next == beats.begin()) return 0.0;
      const double since = time - next[-1];
      const double cymbal = next == beats.end() ? -1 : time - (next[-1] + *next) / 2;
      return std::exp(-30 * since) * (0.2 * noise() + 0.4 * std::sin(500 * since)) +
             (cymbal < 0 ? 0 : 0.02 * std::exp(-80 * cymbal) * noise());
    };
  }

  static std::vector<double> beats_of(double seconds, double first_tempo, double last_tempo) {
    std::vector<double> beats{0.31};
    while (beats.back() < seconds - 1.2)
      beats.push_back(beats.back() + 60 / std::lerp(first_tempo, last_tempo, beats.back() / seconds));
    return beats;
  }

  static void expect_beats(const Song& song, const std::vector<double>& beats) {
    EXPECT_THAT(song.beats(), ::testing::Pointwise(::testing::DoubleNear(1.0 / 60), beats));
  }

  /// Two seconds a bar, with a heavier drum on its first beat. Bars 9 to 16 are loud, and the last two fade out.
  void write_song_with_sections() {
    song_of(48, [this](double time) {
      const double since = std::fmod(time, 0.5);
      const double drum =
          std::exp(-30 * since) * (0.15 * noise() + (std::fmod(time, 2) < 0.5 ? 0.5 : 0.12) * std::sin(400 * since));
      const bool loud = time >= 16 && time < 32;
      return (drum + 0.1 * std::sin(1400 * time) + (loud ? 0.2 * std::sin(350 * time) : 0)) * (loud ? 1 : 0.3) *
             std::min(1.0, (48 - time) / 4);
    });
  }

  static std::string driven(const std::string& drives,
                            const std::string& keys = "[{centre: [-0.745, 0.113], zoom: 200}]") {
    return fmt::format("video: {{audio: song.wav, duration: 6, size: 48x32, fps: 20}}\nmusic: [{}]\nkeyframes: {}",
                       drives, keys);
  }

 private:
  std::mt19937 random_{1};
};

TEST_F(Songs, HaveTheirBeatsFoundAtEveryTempo) {
  for (const double tempo : {60, 75, 97, 128, 150, 174, 200}) {
    SCOPED_TRACE(tempo);
    const std::vector<double> beats = beats_of(12, tempo, tempo);
    expect_beats(*song_of(12, drums(beats)), beats);
  }
}

TEST_F(Songs, KeepTheirBeatsThroughADriftAndAQuietPassage) {
  const std::vector<double> beats = beats_of(40, 100, 135);
  const Sound loud = drums(beats);
  expect_beats(*song_of(40,
                        [&](double time) {
                          return (loud(time) + 0.1 * std::sin(1400 * time)) * (time > 14 && time < 26 ? 0.03 : 1);
                        }),
               beats);
}

TEST_F(Songs, KeepOneTempoWhenEveryOtherBeatDropsOut) {
  const std::vector<double> beats = beats_of(45, 130, 130);
  std::vector<double> played;
  for (std::size_t i = 0; i < beats.size(); i += beats[i] < 15 ? 1 : 2) played.push_back(beats[i]);
  const std::vector<double> found = song_of(45, drums(played))->beats();
  ASSERT_GT(found.back(), 42);
  for (std::size_t i = 1; i < found.size(); ++i) EXPECT_NEAR(found[i] - found[i - 1], 60.0 / 130, 0.03) << found[i];
}

TEST_F(Songs, WithNoPulseHaveNoBeats) {
  const std::vector<Sound> sounds{
      [](double) { return 0.0; }, [&](double) { return 0.3 * noise(); },
      [](double time) { return 0.5 * std::sin(345 * time); },
      [](double time) {
        return 0.2 * (std::sin(1382 * time) + std::sin(1741 * time) + std::sin(2071 * time)) * std::sin(time * 0.4);
      }};
  for (std::size_t i = 0; i < sounds.size(); ++i) {
    const auto song = song_of(15, sounds[i]);
    EXPECT_THAT(song->beats(), ::testing::IsEmpty()) << i;
    for (const Signal signal : {Signal::loudness, Signal::bass, Signal::treble, Signal::beat})
      EXPECT_LE(song->sum(signal, 99), i == 0 ? 0 : 16) << i;
  }
  EXPECT_EQ(song_of(0.01, sounds[0])->tempo(), 0);
}

TEST_F(Songs, HaveBandsThatRiseFastAndSectionsWhereTheyChange) {
  const auto song =
      song_of(30, [](double time) { return 0.4 * std::sin(2 * std::numbers::pi * time * (time < 15 ? 80 : 5000)); });
  EXPECT_GT(song->peak(Signal::bass, 10, 10), 0.9);
  EXPECT_LT(song->peak(Signal::treble, 14.9, 14.9), 0.05);
  EXPECT_GT(song->peak(Signal::treble, 15.02, 15.02), 0.9);
  EXPECT_NEAR(song->peak(Signal::bass, 15.15, 15.15), 0.37, 0.1);
  ASSERT_EQ(song->sections().size(), 2);
  EXPECT_NEAR(song->sections()[1].time, 15, 0.3);
}

TEST_F(Songs, DriveEveryKeyOnTheFrameOfABeatAndIterateNothingAgain) {
  song_of(6, drums(beats_of(6, 120, 120)));
  for (const char* drive : {"brightness, by: 1", "glow, by: 1", "gloss, by: 1", "outline, by: 0.5", "relief, by: 0.5",
                            "light, by: 90", "offset, by: 0.3", "pace, by: 1", "flow, by: 3"}) {
    SCOPED_TRACE(drive);
    TestFilm set(driven(fmt::format("{{follow: beat, drive: {}}}", drive)));
    const Picture first = set.frame(40);
    const std::uint64_t samples = set.tiles.work().effort.samples;
    const std::vector<Picture> frames = set.frames({44, 48});
    EXPECT_LT(psnr(frames[1], frames[3]) + 6, psnr(frames[0], frames[1]));
    EXPECT_EQ(set.tiles.work().effort.samples, samples);
    EXPECT_TRUE(same_pixels(TestFilm(driven(fmt::format("{{follow: beat, drive: {}}}", drive))).frame(47), frames[3]));
  }
}

TEST_F(Songs, HurryTheCameraWhichStillMeetsEveryKeyframe) {
  song_of(6, [](double time) { return time < 1.5 ? 0 : 0.5 * std::sin(400 * time); });
  const std::string keys = "[{ease: linear}, {time: 3, zoom: 1e6, ease: linear}, {time: 6, zoom: 1e7}]";
  const TestFilm set(driven("{follow: bass, drive: speed, by: 2}, {follow: bass, drive: spin, by: 10}", keys));
  const auto decades = [&](double time) { return log2(set.plan.timeline().at(time).view.zoom) / std::log2(10.0); };
  EXPECT_NEAR(decades(1.5), 1.5, 0.03);
  EXPECT_NEAR(decades(3), 6, 1e-9);
  for (int i = 0; i < 600; ++i) EXPECT_LT(decades(i / 100.0), decades((i + 1) / 100.0));
  EXPECT_NEAR(set.plan.timeline().at(5.5).view.rotation, 40, 1);
  EXPECT_GT(set.film.frame(50).blur.length({48, 32}), set.film.frame(20).blur.length({48, 32}));
}

TEST_F(Songs, FollowTheirStartAndArePartOfTheFingerprint) {
  song_of(6, drums(beats_of(6, 120, 120)));
  const std::string text = driven("{follow: beat, drive: brightness, by: 1}");
  const Shot late = parse_shot(text, "a.yaml", {{"video.audio", "{file: song.wav, start: 1.31}", "--set"}});
  EXPECT_EQ(Timeline(late).at(1).brightness, 2);
  const std::string before = fingerprint_of(film_of(text), false, {});
  EXPECT_NE(fingerprint_of(Film::of(late), false, {}), before);
  song_of(6, drums(beats_of(6, 100, 100)));
  EXPECT_NE(fingerprint_of(film_of(text), false, {}), before);
}

TEST_F(Songs, ThatFlashAreWarnedOfAndNewScenesDoNot) {
  const MusicFit music_fit("song.wav", song_of(6, drums(beats_of(6, 200, 200))));
  EXPECT_THAT(likely_flashing(music_fit.music, 6), ::testing::IsEmpty());
  write_file("a.yaml", driven("{follow: beat, drive: brightness, by: 1}"));
  for (const char* command : {"mandelreel info a.yaml", "mandelreel render a.yaml"})
    EXPECT_THAT(shell(command).errors,
                ContainsRegex("a.yaml:2:9: .*three flashes a second.* at 0:00.[0-9] to 0:0[45]"));
  song_of(6, drums(beats_of(6, 150, 150)));
  EXPECT_THAT(likely_flashing(read_scene("a.yaml").music, 6), ::testing::IsEmpty());
}

TEST_F(Songs, BecomeAFilmInOneCommand) {
  std::filesystem::create_directory("my songs");
  const Sound beat = drums(beats_of(24, 120, 120));
  song_of(
      24, [&](double time) { return beat(time) + (time > 10.3 ? 0.2 * noise() : 0); },
      on_windows() ? "my songs/a 'b' #1.wav" : "my songs/a: \"b\" #1.wav");
  const std::string command = "mandelreel render --audio my*/*.wav -o out/film.mp4 --size 32x18 --fps 2";
  ASSERT_EQ(shell(command).status, 0);
  const Shot scene = read_scene("out/film.yaml").shot(0);
  EXPECT_EQ(scene.duration(), 24);
  EXPECT_NEAR(scene.keyframes.back().time, 24, 0.6);
  const Timeline timeline(scene);
  EXPECT_TRUE(timeline.at(9).to->same_palette(scene.keyframes.front().colouring));
  EXPECT_FALSE(timeline.at(12).from->same_palette(scene.keyframes.front().colouring));
  EXPECT_EQ(shell(command).status, 0);
  write_file("out/film.yaml", "# Laid out as another release might.\n" + read_file("out/film.yaml"));
  EXPECT_EQ(shell(command).status, 0);
  write_file("out/film.yaml", replace_all(read_file("out/film.yaml"), "duration: 24", "duration: 20"));
  EXPECT_THAT(shell(command).errors, HasSubstr("is another scene"));
  write_file("out/film.yaml", "mine");
  EXPECT_THAT(shell(command).errors, HasSubstr("is another scene"));
  EXPECT_EQ(read_file("out/film.yaml"), "mine");
}

TEST_F(Songs, MistakesAreLocated) {
  const auto refusal = [](const std::string& text) { return refusal_of([&] { film_of(text); }); };
  write_file("song.wav", "not sound");
  EXPECT_THAT(refusal(driven("{follow: beat, drive: glow, by: 1}")), ContainsRegex(":1:16: .*name a sound file"));
  EXPECT_THAT(refusal("keyframes: [{}]\nmusic: [{follow: beat, drive: glow, by: 1}]"),
              ContainsRegex(":2:8: there is no song"));
  EXPECT_THAT(refusal(driven("{follow: beat, drive: palette, by: 1}")), ContainsRegex(":2:31: .*cannot drive it"));
  EXPECT_THAT(refusal(driven("{follow: beat, drive: cycle, by: 1}")), HasSubstr("automatic cycle"));
  EXPECT_THAT(refusal(driven("{follow: beat, drive: speed, by: -1}")), HasSubstr("turn it back"));
  EXPECT_THAT(refusal(driven("{follow: beat, drive: speed}")), HasSubstr("'by' is missing"));
}

TEST_F(Songs, HaveBarsAndSectionsThatKeyframesCanName) {
  write_song_with_sections();
  const Shot scene = shot_of(
      "video: {audio: {file: song.wav, start: 4}}\nkeyframes: [{}, {time: bar 3}, {time: Section 2}, {time: section "
      "3}]");
  EXPECT_NEAR(scene.keyframes[1].time, 4, 0.03);
  EXPECT_NEAR(scene.keyframes[2].time, 12, 0.03);
  EXPECT_NEAR(scene.keyframes[3].time, 28, 0.03);
  const std::vector<SongSection> sections = scene.music.sections();
  ASSERT_EQ(sections.size(), 3);
  EXPECT_EQ(sections[1].energy, 1);
  EXPECT_LT(sections[2].energy, 0.3);
  EXPECT_THAT(refusal_of([] { film_of("video: {audio: song.wav}\nkeyframes: [{}, {time: section 4}]"); }),
              HasSubstr("2:24: there is no section 4, as 3 sections"));
  EXPECT_THAT(refusal_of([] { film_of("keyframes: [{}, {time: bar 2}]"); }), HasSubstr("no song to follow"));
  EXPECT_NEAR(film_of("video: {audio: song.wav, tempo: 60}\nkeyframes: [{}, {time: bar 2}]").music.song->tempo(), 60,
              1);
}

TEST_F(Songs, DriveTheZoomOnBarsBetweenTwoTimes) {
  write_song_with_sections();
  const Shot scene = shot_of(driven(
      "{follow: bar, drive: zoom, by: 0.5, from: 3, to: 5}, {follow: loudness, drive: spin, by: 90, from: 3, to: 5}"));
  const Timeline timeline(scene);
  const auto gained = [&](double time) { return log2(timeline.at(time).view.zoom) - std::log2(200); };
  EXPECT_NEAR(gained(2), 0, 1e-9);
  EXPECT_NEAR(gained(4), 0.5, 0.01);
  EXPECT_LT(gained(4.5), 0.03);
  EXPECT_EQ(timeline.at(3).view.rotation, 0);
  EXPECT_GT(timeline.at(5).view.rotation, 0);
  EXPECT_EQ(timeline.at(6).view.rotation, timeline.at(5).view.rotation);
}

TEST_F(Songs, GetADiveWhoseLandmarksFallWhereSectionsBegin) {
  write_song_with_sections();
  ASSERT_EQ(shell("mandelreel new --audio song.wav --seed 3 -o a.yaml && mandelreel new --audio song.wav --start 16 "
                  "--duration 10 --size vertical -o b.yaml")
                .status,
            0);
  std::vector<double> times;
  for (const Keyframe& key : read_scene("a.yaml").landmarks()) times.push_back(key.time);
  EXPECT_THAT(times, ::testing::Contains(::testing::DoubleNear(16, 0.03)));
  EXPECT_THAT(times, ::testing::Contains(::testing::DoubleNear(32, 0.03)));
  EXPECT_LT(times.back(), 46);
  const Film chorus = read_scene("b.yaml");
  EXPECT_EQ(chorus.music.start, 16);
  EXPECT_EQ(chorus.duration(), 10);
  EXPECT_EQ(chorus.video.size, (Size{1080, 1920}));
}

TEST_F(Songs, GetADiveThatHoldsBeforeADropLeavesOnItAndFadesOut) {
  write_song_with_sections();
  for (const int seed : {1, 2, 3}) {
    ASSERT_EQ(shell(fmt::format("mandelreel new --audio song.wav --seed {} --force -o a.yaml", seed)).status, 0);
    const Shot shot = read_scene("a.yaml").shot(0);
    const Timeline timeline(shot);
    const auto speed = [&](double from, double to) {
      return log2(timeline.at(to).view.zoom / timeline.at(from).view.zoom) / (to - from);
    };
    const double drop = shot.music.sections().at(1).time;
    EXPECT_LT(speed(drop - 0.5, drop), 0.3 * speed(0, 48)) << seed;
    EXPECT_GT(speed(drop, drop + 0.3), speed(0, 48)) << seed;
    EXPECT_GE(shot.video.fade.out, 1);
  }
}

TEST_F(Songs, GetAMoodAndDrivesOfTheirOwn) {
  const MusicFit slow("", song_of(20, drums(beats_of(20, 70, 70))));
  const MusicFit quick("", song_of(20, drums(beats_of(20, 140, 140))));
  EXPECT_EQ(slow.mood, Mood::calm);
  EXPECT_EQ(quick.mood, Mood::driving);
  EXPECT_LT(slow.music.drives.front().by, quick.music.drives.front().by);
  EXPECT_NE(slow.music.drives.front().follow, quick.music.drives.front().follow);
  EXPECT_EQ(MusicFit("", quick.music.song, 0, Mood::calm).music.drives.front().follow,
            slow.music.drives.front().follow);
}

TEST_F(Songs, HaveNoBeatsInATailTooQuietToHear) {
  const Sound beat = drums(beats_of(20, 120, 120));
  EXPECT_LT(song_of(20, [&](double time) { return beat(time) * (time < 12 ? 1 : 0.003); })->beats().back(), 12);
}

TEST_F(Songs, GetALoopOfAPowerOfTwoOfBarsFromTheirLiveliestSection) {
  write_song_with_sections();
  const MusicFit music_fit("song.wav", Song::of("song.wav"));
  const Film scene =
      film_of(loop_scene(find_endless_zoom(point("0", "1"), {}), {.duration = 6.5, .music_fit = &music_fit}));
  EXPECT_NEAR(scene.duration(), 8, 0.03);
  EXPECT_NEAR(scene.music.start, 16, 0.05);
}

TEST_F(Songs, GetALoopWhoseFramesLastAsLongAsItsBars) {
  const EndlessZoom loop = find_endless_zoom(point("0", "1"), {});
  for (const double tempo : {97.0, 120.0, 128.0, 141.0}) {
    const MusicFit music_fit("song.wav", song_of(40, drums(beats_of(40, tempo, tempo))));
    const Film scene = film_of(loop_scene(loop, {.duration = 4, .music_fit = &music_fit}));
    const double seconds = static_cast<double>(scene.frame_count()) / scene.video.fps.value();
    EXPECT_NEAR(seconds, 8 * 60 / tempo, 0.002) << tempo;
    EXPECT_NEAR(scene.video.fps.value(), 25, tempo == 120 ? 0 : 5) << tempo;
  }
}

}  // namespace
}  // namespace mandelreel::testing
