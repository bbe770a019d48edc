#include <nlohmann/json.hpp>
#include <random>
#include <thread>

#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class Commands : public InFolder {
 protected:
  void SetUp() override {
    InFolder::SetUp();
    write_file("scene.yaml", dive_text("video: {size: 160x90, fps: 30}\nfractal: {iterations: 3000}", 10, "1", "1e9"));
  }

  /// Waits until the render has saved this many pieces, or has ended.
  static void await_pieces(Child& child, const Path& folder, std::size_t pieces) {
    const auto saved = [&] {
      std::size_t count = 0;
      std::error_code gone;
      for (const auto& entry : std::filesystem::directory_iterator(folder, gone))
        count += entry.path().extension() == ".piece" ? 1 : 0;
      return count;
    };
    while (child.running() && saved() < pieces) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  static void expect_whole_video() {
    ASSERT_EQ(shell("mandelreel render scene.yaml -o a.mkv && mandelreel render scene.yaml -o whole.mkv").status, 0);
    EXPECT_TRUE(std::ranges::equal(decode_clip("a.mkv").frames, decode_clip("whole.mkv").frames, same_pixels));
    EXPECT_FALSE(std::filesystem::exists("a.mkv.mandelreel-work"));
  }
};

TEST_F(Commands, InfoPrintsOnlyJsonOnStandardOutput) {
  const Outcome outcome =
      shell("mandelreel info scene.yaml --json --time 0:10 --size 720p --set keyframes.1.rotation=90");
  const auto json = nlohmann::json::parse(outcome.output);
  EXPECT_EQ(json["frames"], 300);
  EXPECT_EQ(json["width"], 1280);
  EXPECT_EQ(
      json["camera"].dump(),
      R"({"centre":["-0.743643887037158704752191506114774","0.131825904205311970493132056385139"],"rotation":90.0,"zoom":"1e9"})");
  EXPECT_GT(json["estimate"]["samples"], 9e7);
  EXPECT_EQ(outcome.errors, "");
}

TEST_F(Commands, RenderSaysWhereTheTimeWentUnlessQuiet) {
  const Outcome outcome = shell("mandelreel render scene.yaml --frames :3");
  EXPECT_THAT(outcome.errors, ContainsRegex("wrote scene-frames-0-3.mp4 .*3 frames.*\n.*iterating .*colouring"));
  EXPECT_EQ(outcome.output, "");
  EXPECT_EQ(shell("mandelreel render scene.yaml --frames 7:8 --quiet --bits 16 -o 'a b/%s%%%04d.png'").errors, "");
  EXPECT_EQ(read_png("a b/%s%0007.png").bits, 16);
}

TEST_F(Commands, DefaultNamesKeepResultsApart) {
  ASSERT_EQ(
      shell("for o in '' '--part 1/2' '--part 2/2' '--frames 5:'; do mandelreel render scene.yaml --fps 1 $o; done; "
            "mandelreel frame scene.yaml")
          .status,
      0);
  EXPECT_EQ(listing(), (std::vector<std::string>{"scene-frame.png", "scene-frames-5-end.mp4", "scene-part-1-of-2.mp4",
                                                 "scene-part-2-of-2.mp4", "scene.mp4", "scene.yaml"}));
}

TEST_F(Commands, InfoFindsWhatRenderWould) {
  EXPECT_EQ(shell("mandelreel info scene.yaml --set video.audio=gone.mp3").status, 2);
  EXPECT_THAT(shell("mandelreel info scene.yaml --set video.audio=gone.mp3").errors, HasSubstr("gone.mp3"));
}

TEST_F(Commands, MistakesExitWith2AndLeaveEverythingAsItWas) {
  write_file("still.yaml", "keyframes: [{}]");
  write_file("old.mp4", "old");
  const std::vector<std::pair<const char*, const char*>> cases{
      {"", "Subcommands|SUBCOMMANDS"},
      {"rendr scene.yaml", "did you mean 'render'"},
      {"render gone.yaml -o old.mp4", "cannot read 'gone.yaml'"},
      {"render still.yaml -o old.mp4", "use 'mandelreel frame'"},
      {"render scene.yaml -o old.mp4 --size big", "^--size: 'big' is not a size"},
      {"render scene.yaml -o old.mp4 --frames 300:400", "0:300"},
      {"render scene.yaml -o old.mp4 --part 0/2", "^--part: "},
      {"render scene.yaml -o old.mp4 --memory 1MB", "needs at least"},
      {"render scene.yaml -o old.mp4 --size 720p --preset veryslow --memory 300MiB", "needs at least"},
      {"render scene.yaml -o old.mp4 --speed 2", "mandelreel render --help"},
      {"render scene.yaml -o old.mp4/a.mp4", "cannot write"},
      {"render scene.yaml -o a.avi", "end it in .mp4"},
      {"render scene.yaml -o a.png", "frames/%05d.png"},
      {"new", "'scene.yaml' exists"},
      {"new --loop --near=1,1 -o b.yaml", "nothing to loop on"}};
  for (const auto& [arguments, pattern] : cases) {
    const Outcome outcome = shell(std::string("mandelreel ") + arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.errors, ContainsRegex(pattern));
  }
  EXPECT_EQ(listing(), (std::vector<std::string>{"old.mp4", "scene.yaml", "still.yaml"}));
  EXPECT_EQ(read_file("old.mp4"), "old");
}

TEST_F(Commands, CtrlCStopsAReferenceOrbitWith130) {
  write_file("deep.yaml", "keyframes: [{centre: [0.25, 0], zoom: 1e50000}, {time: 1}]");
  Child child("render deep.yaml");
  while (child.running() && !std::filesystem::exists("deep.mp4.mandelreel-work/manifest"))
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  EXPECT_EQ(child.finish(ChildSignal::interrupt), 130);
  EXPECT_FALSE(std::filesystem::exists("deep.mp4"));
}

TEST_F(Commands, ARenderKilledAtRandomMomentsEndsRight) {
  std::mt19937 random(4);
  for (std::size_t pieces = 1; pieces < 10; pieces += 2) {
    Child child("render scene.yaml -o a.mkv");
    await_pieces(child, "a.mkv.mandelreel-work", pieces);
    std::this_thread::sleep_for(std::chrono::milliseconds(random() % 40));
    child.finish(ChildSignal::kill);
  }
  expect_whole_video();
}

TEST_F(Commands, AFailedWriteIsAClearErrorAndLosesNothing) {
  // In kibibytes: too little for one piece, and then enough for all but the final file.
  for (const std::string room : {"20", "3000"}) {
    const Outcome outcome = shell("ulimit -f " + room + "; mandelreel render scene.yaml -o a.mkv");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.errors, ContainsRegex("cannot write .*make room"));
    EXPECT_FALSE(std::filesystem::exists("a.mkv"));
  }
  EXPECT_THAT(shell("mandelreel render scene.yaml -o a.mkv").errors, HasSubstr("300 of 300 frames are done"));
  expect_whole_video();
  EXPECT_EQ(shell("ulimit -f 4; mandelreel frame scene.yaml -o b.png").status, 1);
  EXPECT_FALSE(std::filesystem::exists("b.png"));
}

TEST_F(Commands, SubmitKeepsOddPathsAsTextAndSendsOnlyWhatIsMissing) {
  // A stand-in for sbatch that runs the script at once, for each number in its array of one range.
  write_file(
      "sbatch",
      "#!/bin/bash\necho \"$*\" >>calls\narray=1\nfor word; do [[ $word == --array=* ]] && array=${word#*=}; done\n"
      "for id in $(seq ${array%-*} ${array#*-}); do SLURM_ARRAY_TASK_ID=$id sh \"$word\" || exit; done\necho 7\n");
  write_file("squeue", "#!/bin/sh\n");
  const std::string output = "it's \"$(touch hit)\" %j.gif";
  const std::string submit =
      R"x(chmod +x sbatch squeue; PATH=$PWD:$PATH mandelreel submit scene.yaml --fps 2 --parts 3 -o "it's \"\$(touch hit)\" %j.gif" -p long -- --nice=5)x";
  EXPECT_THAT(shell("mandelreel submit scene.yaml --parts 3 -o a.mp4 --dry-run").output,
              ContainsRegex("sbatch .*--array=1-3(.|\n)* join "));
  ASSERT_EQ(shell(submit).output, "7\n7\n");
  EXPECT_EQ(decode_clip(output).frames.size(), 20);
  EXPECT_THAT(read_file("calls"), HasSubstr("--partition=long --nice=5"));
  EXPECT_THAT(shell(submit).errors, HasSubstr("is complete"));
  std::filesystem::remove(output + ".parts/part-2-of-3.mkv");
  EXPECT_THAT(shell(submit).errors, HasSubstr("1 of 3 parts submitted"));
  EXPECT_FALSE(std::filesystem::exists("hit"));
}

}  // namespace
}  // namespace mandelreel::testing
