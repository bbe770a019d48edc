#include "base/text.h"
#include "jobs/cluster/slurm_client.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

/// Slurm's commands are scripts here. tests/system/cluster has the real ones.
class Submit : public InFolder {
 protected:
  void SetUp() override {
    InFolder::SetUp();
    write_file("scene.yaml", dive_text("video: {size: 32x18, fps: 30}", 1));
    stand_in("sbatch", "echo \"$*\" >>calls; echo \"$((40 + $(wc -l <calls)));far\"");
    stand_in("scontrol", "exit 1");
  }

  static void stand_in(const Path& name, const std::string& script) {
    write_file(name, "#!/bin/sh\n" + script + '\n');
    std::filesystem::permissions(name, std::filesystem::perms::owner_all);
  }

  static Outcome submit(const std::string& options = "--parts 2") {
    return shell("PATH=$PWD:$PATH mandelreel submit scene.yaml -o a.mp4 " + options);
  }
};

TEST_F(Submit, SpeaksToTheClusterThatTookItsJobs) {
  EXPECT_EQ(submit().output, "41\n42\n");
  EXPECT_THAT(read_file("calls"), ContainsRegex("--output=join.log --dependency=afterok:41 .*--clusters=far"));
  stand_in("squeue", "echo 'CLUSTER: far'; case $* in *--jobs=42*--clusters=far) echo 42;; esac");
  EXPECT_THAT(submit().errors, HasSubstr("jobs 42 of this render are still"));
}

TEST_F(Submit, SendsNothingTwiceWhenSqueueFails) {
  submit();
  stand_in("squeue", "echo 'slurm_load_jobs error: Socket timed out' >&2; exit 1");
  const Outcome unsure = submit();
  EXPECT_EQ(unsure.status, 1);
  EXPECT_THAT(unsure.errors, HasSubstr("Socket timed out"));
  stand_in("squeue", "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1");
  EXPECT_EQ(submit().output, "43\n44\n");
}

TEST_F(Submit, TellsOfJobsKilledForMemoryAndOfNoOthers) {
  stand_in("squeue", "exit 0");
  for (const auto& [line, killed] : {std::pair{"error: at zoom 1e9 the disk is full", false},
                                     {"slurmstepd: error: Detected 1 oom-kill event(s) in StepId=41.batch.", true},
                                     {"slurmstepd: error: Detected 1 oom_kill event in StepId=41.batch.", true}}) {
    submit();
    write_file("a.mp4.parts/part-1.log", line);
    EXPECT_EQ(submit().errors.find("--mem") != std::string::npos, killed) << line;
  }
}

TEST_F(Submit, KeepsArraysWithinTheClustersLimit) {
  const std::string usual = submit("--set video.duration=40 --parts 1002 --dry-run").output;
  EXPECT_THAT(usual, HasSubstr("--array=1-1000 "));
  EXPECT_THAT(usual, HasSubstr("--array=1-2 "));
  stand_in("scontrol", "echo 'MaxArraySize            = 3'");
  EXPECT_EQ(submit("--parts 5").output, "41\n42\n43\n44\n");
  EXPECT_THAT(read_file("calls"), ContainsRegex("--array=1 .*after-4.sh\n.*afterok:41:42:43 "));
  EXPECT_EQ(shell("SLURM_ARRAY_TASK_ID=1 sh a.mp4.parts/parts-after-4.sh").status, 0);
  EXPECT_TRUE(std::filesystem::exists("a.mp4.parts/part-5-of-5.mp4"));
}

TEST(SlurmArrays, AreRangesThatSlurmDoesNotFindTooLong) {
  EXPECT_THAT(array_expressions(std::array<std::int64_t, 6>{1, 2, 3, 5, 7, 8}), ::testing::ElementsAre("1-3,5,7-8"));
  std::vector<std::int64_t> odd;
  for (std::int64_t task = 1; task < 10'000; task += 2) odd.push_back(task);
  std::vector<std::int64_t> named;
  for (const std::string& expression : array_expressions(odd)) {
    EXPECT_LE(expression.size(), 4096);
    for (const std::string_view task : split(expression, ',')) named.push_back(std::stoll(std::string(task)));
  }
  EXPECT_EQ(named, odd);
}

}  // namespace
}  // namespace mandelreel::testing
