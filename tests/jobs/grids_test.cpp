// Whether a render's grids are centred on nuclei is in its plan, and so no two parts of a film differ unnoticed.

#include "base/text.h"
#include "jobs/checkpoint/part_record.h"
#include "jobs/checkpoint/work_folder.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

namespace fs = std::filesystem;

class SampleGrids : public InFolder {
 protected:
  static constexpr const char* text = R"(video: {size: 64x36, fps: 60}
keyframes:
  - {centre: [0.232489818520831635628444336371895324452728, 0.534386416918979997336312068298218185824683], zoom: 1e25, ease: linear}
  - {time: 2, zoom: 1e26})";

  void SetUp() override {
    InFolder::SetUp();
    render({.output = "centred.mkv"});
    // A cache as releases 1.0 and 1.1 left it: with entries, and without the mark of later ones.
    DiskCache("old", std::nullopt).save(7, Samples(basic_channels));
    fs::remove("old/mandelreel-1/centred-grids");
    render({.output = "plain.mkv", .cache = "old"});
    EXPECT_THAT(std::exchange(listener.heard, ""), HasSubstr("keeps to their sample grids"));
    ASSERT_FALSE(same_film("centred.mkv", "plain.mkv"));
  }

  RenderReport render(const RenderRequest& request) { return render_video(film_of(text), request, listener.control()); }

  static void interrupt(const RenderRequest& request) {
    std::atomic<bool> stop = false;
    const Control control{Cancel(stop), [&](const Progress& progress) { stop = progress.frames_done >= 100; }};
    EXPECT_THROW(render_video(film_of(text), request, control), Cancelled);
  }

  static bool same_film(const Path& a, const Path& b) {
    return std::ranges::equal(decode_clip(a).frames, decode_clip(b).frames, same_pixels);
  }

  /// The film as releases up to 1.2 filtered it.
  static Path boxed(const Path& cache) {
    render_video(film_of(replace_all(text, "fps: 60", "fps: 60, filter: box")), {.output = "box.mkv", .cache = cache},
                 {});
    return "box.mkv";
  }

  static Path saved_plan(const Path& output) {
    return WorkFolder::plan_file(WorkFolder::beside(output),
                                 set_up_render(film_of(text), {.output = output}, {}).fingerprint);
  }

  Listener listener;
};

TEST_F(SampleGrids, AndTheFilterOfAnEarlierPlanAreKept) {
  interrupt({.output = "a.mkv"});
  StoredPlan earlier = StoredPlan::parse(read_file(saved_plan("a.mkv")));
  earlier.released_filter = true;
  write_file("earlier.json", earlier.json());
  EXPECT_THAT(refusal_of([&] { render({.output = "a.mkv", .plan = "earlier.json"}); }), HasSubstr("other filtering"));
  render({.output = "1.mkv", .frames = FrameRange{0, 60}, .plan = "earlier.json"});
  render({.output = "2.mkv", .frames = FrameRange{60, 120}});
  EXPECT_FALSE(same_pixels(decode_clip("1.mkv").frames[9], decode_clip("centred.mkv").frames[9]));
  join_parts({"1.mkv", "2.mkv"}, "mixed.mkv", std::nullopt, listener.control());
  EXPECT_THAT(listener.heard, HasSubstr("steadier filter"));
}

TEST_F(SampleGrids, OfAnUnfinishedRenderStayWhateverCacheItGoesOnWith) {
  interrupt({.output = "a.mkv"});
  EXPECT_GT(render({.output = "a.mkv", .cache = "old"}).resumed, 0);
  EXPECT_TRUE(same_film("a.mkv", "centred.mkv"));
  interrupt({.output = "b.mkv", .cache = "old"});
  EXPECT_GT(render({.output = "b.mkv"}).resumed, 0);
  EXPECT_TRUE(same_film("b.mkv", "plain.mkv"));
}

TEST_F(SampleGrids, OfEarlierReleasesUnfinishedRendersStay) {
  // Releases 1.0 and 1.1 stored no plan.
  write_file("earlier.json",
             StoredPlan::of_unplanned_work(set_up_render(film_of(text), {.output = "a.mkv"}, {}).fingerprint).json());
  interrupt({.output = "a.mkv", .cache = "old", .plan = "earlier.json"});
  ASSERT_TRUE(fs::remove(saved_plan("a.mkv")));
  EXPECT_GT(render({.output = "a.mkv"}).resumed, 0);
  EXPECT_TRUE(same_film("a.mkv", boxed("old")));
  // Release 1.2's stated neither its symmetry nor its filter.
  render({.output = "1.mkv", .frames = FrameRange{0, 1}});
  StoredPlan plan = read_plan("1.mkv").value();
  plan.symmetry.reset();
  plan.released_filter = true;
  write_file("earlier.json", plan.json());
  interrupt({.output = "b.mkv", .plan = "earlier.json"});
  EXPECT_THAT(plan.json(), HasSubstr(R"("mandelreel_plan":1)"));
  write_file(saved_plan("b.mkv"), plan.json());
  EXPECT_GT(render({.output = "b.mkv"}).resumed, 0);
  EXPECT_TRUE(same_film("b.mkv", boxed({})));
}

TEST_F(SampleGrids, OfPartsFollowTheirPlanOrAreWarnedOf) {
  render({.output = "1.mkv", .frames = FrameRange{0, 60}, .cache = "old"});
  render({.output = "2.mkv", .frames = FrameRange{60, 120}});
  join_parts({"1.mkv", "2.mkv"}, "joined.mkv", std::nullopt, listener.control());
  EXPECT_THAT(std::exchange(listener.heard, ""), ContainsRegex("2.mkv: .*other grids.*--plan 1.mkv"));
  render({.output = "2.mkv", .frames = FrameRange{60, 120}, .plan = "1.mkv"});
  join_parts({"1.mkv", "2.mkv"}, "joined.mkv", std::nullopt, listener.control());
  EXPECT_EQ(listener.heard, "");
  EXPECT_TRUE(same_film("joined.mkv", "plain.mkv"));
  interrupt({.output = "a.mkv"});
  EXPECT_THAT(refusal_of([&] { render({.output = "a.mkv", .plan = "1.mkv"}); }), HasSubstr("other sample grids"));
}

TEST_F(SampleGrids, OfASubmissionThatStoredNoPlanStay) {
  write_file("scene.yaml", text);
  write_file("sbatch", "#!/bin/sh\necho 7\n");
  fs::create_directory("a.mkv.parts");
  const Path part = "a.mkv.parts/part-1-of-1.mkv";
  interrupt({.output = part, .part = Part{1, 1}, .cache = "old"});
  ASSERT_TRUE(fs::remove(saved_plan(part)));
  ASSERT_EQ(shell("chmod +x sbatch; PATH=$PWD:$PATH mandelreel submit scene.yaml --parts 1 -o a.mkv && "
                  "rm -r a.mkv.parts/*-work && SLURM_ARRAY_TASK_ID=1 sh a.mkv.parts/parts.sh")
                .status,
            0);
  EXPECT_TRUE(same_film(part, boxed("old")));
}

}  // namespace
}  // namespace mandelreel::testing
