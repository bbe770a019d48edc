// No output is damaged, or made at the cost of an input, without an error.

#include <fmt/format.h>

#include <thread>

#include "base/text.h"
#include "io/import/embedded.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"
#include "scene/format/writer.h"
#include "support/clips.h"
#include "support/dives.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class Damage : public InFolder {
 protected:
  static std::string film(const std::string& video = "") {
    return dive_text(fmt::format("video: {{size: 32x18, fps: 30, {}}}", video), 4, "1", "8");
  }

  /// Renders, and does something once when the last frame is saved.
  void render_with(const std::string& scene, const Path& output, std::function<void()> mishap) {
    Control control = listener.control();
    control.progress = [&](const Progress& now) {
      if (now.stage == "finishing" && mishap) std::exchange(mishap, nullptr)();
    };
    render_video(film_of(scene), {.output = output}, control);
  }

  static void flip_a_byte(const Path& file, double share) {
    std::string bytes = read_file(file);
    bytes[static_cast<std::size_t>(share * static_cast<double>(bytes.size()))] ^= 0x55;
    write_file(file, bytes);
  }

  Listener listener;
};

TEST_F(Damage, ToASegmentWhileItsRenderRunsIsRedone) {
  for (const std::string kind : {".mkv", ".gif"}) {
    render_with(film(), "good" + kind, nullptr);
    const Path work = "a" + kind + ".mandelreel-work";
    const auto first = [&] {
      const std::vector<std::string> names = listing(work);
      return work / *std::ranges::find_if(names, [](const std::string& name) { return name.ends_with(".piece"); });
    };
    for (const std::function<void()>& mishap : std::initializer_list<std::function<void()>>{
             [&] { flip_a_byte(first(), 0.6); }, [&] { std::filesystem::resize_file(first(), 900); },
             [&] { std::filesystem::remove(first()); }}) {
      render_with(film(), "a" + kind, mishap);
      EXPECT_TRUE(read_file("a" + kind) == read_file("good" + kind)) << kind;
    }
  }
  EXPECT_THAT(listener.heard, HasSubstr("is damaged, and is redone"));
}

TEST_F(Damage, ToTheSongWhileARenderRunsWritesNothingAndKeepsTheFrames) {
  write_tone("song.wav", 0, 5);
  EXPECT_THAT([&] { render_with(film("audio: song.wav"), "a.mkv", [] { write_tone("song.wav", 1, 5); }); },
              ::testing::ThrowsMessage<WorkError>(HasSubstr("has changed")));
  EXPECT_FALSE(std::filesystem::exists("a.mkv"));
  EXPECT_EQ(render_video(film_of(film("audio: song.wav")), {.output = "a.mkv"}, {}).resumed, 120);
}

TEST_F(Damage, ToTheFirstPartsSoundIsRefusedInEveryContainer) {
  write_tone("song.wav", 0, 5);
  for (const std::string kind : {".mp4", ".mov", ".mkv", ".webm"}) {
    render_video(film_of(film("audio: song.wav")), {.output = "1" + kind, .part = Part{1, 8}}, {});
    const auto refusal = [&] { return refusal_of([&] { join_parts({"1" + kind}, "a" + kind, std::nullopt, {}); }); };
    EXPECT_THAT(refusal(), HasSubstr("are missing; add that part"));
    flip_a_byte("1" + kind, 0.9);
    EXPECT_THAT(refusal(), HasSubstr("its sound")) << kind;
    std::filesystem::resize_file("1" + kind, std::filesystem::file_size("1" + kind) * 85 / 100);
    EXPECT_THAT(refusal(), HasSubstr("its sound is cut short")) << kind;
  }
}

TEST_F(Damage, IsNeverDoneToAnInput) {
  write_tone("tone.wav", 0, 5);
  write_file("plain.yaml", film());
  write_file("a.yaml",
             "video: {size: 32x18, fps: 2, audio: song.mkv}\ncolouring: {palette: 3.png}\nkeyframes: [{location: "
             "spot.kfr}, {time: 2}]");
  ASSERT_EQ(shell(R"(set -e; mandelreel render plain.yaml --audio tone.wav -o song.mkv; ln -s song.mkv link.gif
for out in 3.png spot.kfr; do mandelreel frame plain.yaml -o $out; done; mandelreel render a.yaml --frames 0: -o part.mkv)")
                .status,
            0);
  const auto inputs = [] { return read_file("song.mkv") + read_file("3.png") + read_file("spot.kfr"); };
  const std::string before = inputs();
  for (const char* command :
       {"render a.yaml -o song.mkv", "render a.yaml -o link.gif", "render a.yaml -o %d.png", "frame a.yaml -o ./3.png",
        "frame a.yaml -o spot.kfr", "preview a.yaml -o 3.png", "preview a.yaml -o song.mkv", "looks a.yaml -o 3.png",
        "join part.mkv -o song.mkv", "join part.mkv -o part.mkv", "new --from 3.png -o 3.png --force",
        "new --look song.mkv -o song.mkv --force", "render a.yaml --plan part.mkv -o part.mkv",
        "submit a.yaml --parts 2 -o song.mkv --dry-run"}) {
    if (on_windows() && std::string_view(command).starts_with("submit")) continue;
    const Outcome outcome = shell(std::string("mandelreel ") + command);
    EXPECT_EQ(outcome.status, 2) << command;
    EXPECT_THAT(outcome.errors, HasSubstr("the output would replace this file")) << command;
  }
  EXPECT_TRUE(inputs() == before);
}

TEST_F(Damage, ByAFullDiskAtAnyByteOfAStillIsAnError) {
  write_file("a.yaml", "video: {size: 640x360}\nkeyframes: [{centre: [-0.1, 0], zoom: 100}]");
  for (const std::string kind : {".exr", ".png", ".jpg"}) {
    ASSERT_EQ(shell("mandelreel frame a.yaml -o good" + kind).status, 0);
    const auto blocks = (std::filesystem::file_size("good" + kind) - 1) / 1024;
    for (const auto limit : {decltype(blocks){1}, blocks}) {
      EXPECT_EQ(shell(fmt::format("ulimit -f {}; mandelreel frame a.yaml -o a{}", limit, kind)).status, 1)
          << kind << limit;
      EXPECT_FALSE(std::filesystem::exists("a" + kind));
    }
  }
}

TEST_F(Damage, ByAKilledPosterIsTidiedAwayButALiveOneIsLeftAlone) {
  write_file("a.yaml", "keyframes: [{}]");
  std::filesystem::create_directory("out");
  Child poster("frame a.yaml --size 20000x20000 --threads 1 -o out/a.png");
  const auto is_under_way = [] {
    std::error_code gone;
    return std::ranges::any_of(listing("out"), [&](const std::string& name) {
      return std::filesystem::file_size("out/" + name, gone) > 0 && !gone;
    });
  };
  while (poster.running() && !is_under_way()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  prepare_output("out/a.png");
  EXPECT_EQ(listing("out").size(), 1);
  poster.finish(ChildSignal::kill);
  prepare_output("out/a.png");
  EXPECT_TRUE(listing("out").empty());
}

using Carrying = Damage;

TEST_F(Carrying, ALongSceneWorksInEveryContainer) {
  std::string scene = "video: {size: 16x16, fps: 2}\ncolouring: {cycle: 20}\nfractal: {iterations: 50}\nkeyframes:\n";
  for (int i = 0; i < 1500; ++i)
    scene += fmt::format("- {{time: {}, zoom: {}, rotation: {}}}\n", i / 1499.0, 1 + i / 7.0, i / 3.0);
  for (const std::string kind : {".mp4", ".mov", ".mkv", ".webm", ".gif", ".webp"}) {
    render_with(scene, "a" + kind, nullptr);
    EXPECT_EQ(shot_of(carried_text("a" + kind)).keyframes.size(), 1500) << kind;
  }
}

TEST_F(Carrying, ASpheresMarkIsPromisedOnlyWhereItIsPossible) {
  render_with(film("projection: 360, duration: 0.1"), "a.mp4", nullptr);
  EXPECT_EQ(listener.heard, "");
  render_with(film("projection: 360, duration: 0.1"), "a.mov", nullptr);
  EXPECT_THAT(listener.heard, HasSubstr("a .mov file cannot be marked as 360°"));
}

TEST_F(Carrying, AStillKeepsItsWholeColouring) {
  for (const char* colouring : {"look: neon", "look: stained-glass", "look: embers, dust: clear",
                                "pace: 3, gloss: 0.5, layers: [{method: stripes, mode: overlay, palette: ice}]"}) {
    write_file("a.yaml", fmt::format("colouring: {{cycle: 60, {}}}\nfractal: {{iterations: 900}}\nkeyframes: "
                                     "[{{centre: [-0.7757, 0.1365], zoom: 300}}]",
                                     colouring));
    ASSERT_EQ(
        shell("mandelreel frame a.yaml --size 32x18 -o a.png && mandelreel new --from a.png -o b.yaml --force").status,
        0);
    const Shot given = read_scene("a.yaml").shot(0);
    const Shot back = read_scene("b.yaml").shot(0);
    EXPECT_EQ(colouring_text(back.keyframes.back().colouring, back.dust),
              colouring_text(given.keyframes.back().colouring, given.dust));
  }
  EXPECT_THAT(refusal_of([] { dive_scene({.colouring = "{layers: [{palette: /etc/a.map}]}"}); }),
              HasSubstr("names a file"));
}

}  // namespace
}  // namespace mandelreel::testing
