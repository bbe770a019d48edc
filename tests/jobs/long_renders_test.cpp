#include <fmt/format.h>

#include <random>

#include "base/text.h"
#include "base/threads/parallel.h"
#include "jobs/checkpoint/part_record.h"
#include "jobs/checkpoint/stored_plan.h"
#include "jobs/checkpoint/work_folder.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "support/clips.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

namespace fs = std::filesystem;

class LongRenders : public InFolder {
 protected:
  static std::string text(const std::string& video = "") {
    return dive_text(fmt::format("video: {{size: 64x36, fps: 30, {}}}", video), 4);
  }

  RenderReport render(const RenderRequest& request, const std::string& scene = text()) {
    return render_video(film_of(scene), request, listener.control());
  }

  /// Cancels a render as it reaches its hundredth frame of 120.
  static void interrupt(const Path& output, const std::string& scene = text()) {
    std::atomic<bool> stop = false;
    const Control control{Cancel(stop), [&](const Progress& progress) { stop = progress.frames_done >= 100; }};
    EXPECT_THROW(render_video(film_of(scene), {.output = output}, control), Cancelled);
  }

  static void expect_same_clip(const Path& a, const Path& b) {
    const Clip first = decode_clip(a);
    const Clip second = decode_clip(b);
    ASSERT_EQ(first.times, second.times);
    for (std::size_t i = 0; i < first.frames.size(); ++i)
      ASSERT_GT(psnr(first.frames[i], second.frames[i]), first.codec == "h264" ? 25 : 119) << i;
    EXPECT_EQ(decode_sound(a), decode_sound(b));
  }

  std::string join_refusal(const std::vector<Path>& parts) {
    return refusal_of([&] { join_parts(parts, "joined.mkv", std::nullopt, {}); });
  }

  Listener listener;
};

TEST_F(LongRenders, GoOnWhereTheyStoppedInEveryFormat) {
  write_tone("tone.wav", 0, 3);
  const std::string scene = text("audio: tone.wav");
  for (const std::string kind : {".mp4", ".mkv", ".gif"}) {
    render({.output = "whole" + kind}, scene);
    write_file("a" + kind, "old");
    interrupt("a" + kind, scene);
    EXPECT_EQ(read_file("a" + kind), "old");
    EXPECT_GT(render({.output = "a" + kind}, scene).resumed, 60);
    expect_same_clip("a" + kind, "whole" + kind);
  }
  EXPECT_EQ(listing().size(), 7);
}

TEST_F(LongRenders, EncodeSeveralSegmentsAtOnceOnManyThreads) {
  for (const std::string kind : {".mp4", ".mkv"}) {
    render({.output = "whole" + kind});
    with_threads(30, [&] {
      interrupt("a" + kind);
      EXPECT_GT(render({.output = "a" + kind}).encoder_threads.encoders, 2);
    });
    expect_same_clip("a" + kind, "whole" + kind);
  }
}

TEST_F(LongRenders, RedoOnlyTheFramesOfASequenceThatAreDamaged) {
  interrupt("f/%03d.png");
  const std::string fifth = read_file("f/005.png");
  write_file("f/005.png", fifth.substr(0, 100));
  fs::remove("f/006.png");
  EXPECT_GT(render({.output = "f/%03d.png"}).resumed, 80);
  EXPECT_THAT(listener.heard, HasSubstr("2 saved frames are damaged"));
  EXPECT_EQ(read_file("f/005.png"), fifth);
  EXPECT_EQ(listing("f").size(), 120);
}

TEST_F(LongRenders, SurviveAnyDamageToTheirSavedWork) {
  render({.output = "whole.mkv"});
  std::mt19937 random(9);
  for (int round = 0; round < 8; ++round) {
    interrupt("a.mkv");
    const std::vector<std::string> names = listing("a.mkv.mandelreel-work");
    const Path victim = Path("a.mkv.mandelreel-work") / names[random() % names.size()];
    std::string bytes = read_file(victim) + '\n';
    if (round % 2 == 0) bytes[random() % bytes.size()] ^= 0x40;
    write_file(victim, bytes.substr(0, round % 2 == 0 ? bytes.size() - 1 : random() % bytes.size()));
    render({.output = "a.mkv"});
    expect_same_clip("a.mkv", "whole.mkv");
  }
  EXPECT_THAT(listener.heard, HasSubstr("is damaged, and is redone"));
}

TEST_F(LongRenders, UseNothingStaleAfterAPaletteFileChanges) {
  const std::string scene = text() + "colouring: {palette: colours.map}";
  write_file("colours.map", "255 0 0\n0 0 0\n");
  interrupt("a.mkv", scene);
  write_file("colours.map", "0 255 0\n0 0 0\n");
  EXPECT_EQ(render({.output = "a.mkv"}, scene).resumed, 0);
  EXPECT_THAT(listener.heard, HasSubstr("have changed since"));
}

TEST_F(LongRenders, KeepTheirWorkThroughASlipInOneCommand) {
  interrupt("a.mkv");
  interrupt("a.mkv", text("overlay: zoom"));
  interrupt("a.mkv", text("flip: true"));
  EXPECT_GT(render({.output = "a.mkv"}).resumed, 60);
  EXPECT_THAT(listener.heard, HasSubstr("of another unfinished render"));
  render({.output = "whole.mkv"});
  expect_same_clip("a.mkv", "whole.mkv");
  EXPECT_GT(render({.output = "a.mkv"}, text("overlay: zoom")).resumed, 60);
  EXPECT_GT(render({.output = "a.mkv"}, text("flip: true")).resumed, 60);
  EXPECT_EQ(listing().size(), 2);
}

TEST_F(LongRenders, KeepTheirWorkThroughOtherRangesToTheSameOutput) {
  render({.output = "whole.mkv"});
  for (const RenderRequest& slip : {RenderRequest{.frames = FrameRange{0, 3}},
                                    {.frames = FrameRange{10, 110}},
                                    {.frames = FrameRange{0, 119}},
                                    {.part = Part{2, 3}}}) {
    interrupt("a.mkv");
    std::int64_t saved = 0;
    for (const std::string& name : listing("a.mkv.mandelreel-work"))
      saved = name.ends_with(".piece") ? std::stoll(name.substr(9)) : saved;
    render({.output = "a.mkv", .frames = slip.frames, .part = slip.part});
    EXPECT_GE(render({.output = "a.mkv"}).resumed, std::max<std::int64_t>(saved, 60));
    expect_same_clip("a.mkv", "whole.mkv");
    EXPECT_EQ(listing().size(), 2);
  }
}

TEST_F(LongRenders, KeepTheirWorkThroughAJoinOrALostManifest) {
  interrupt("a.mkv");
  render({.output = "1.mkv", .part = Part{1, 1}}, text("flip: true"));
  join_parts({"1.mkv"}, "a.mkv", std::nullopt, {});
  interrupt("a.mkv");
  write_file("a.mkv.mandelreel-work/manifest", "");
  render({.output = "a.mkv"}, text("flip: true"));
  EXPECT_GT(render({.output = "a.mkv"}).resumed, 60);
  EXPECT_EQ(listing().size(), 2);
}

TEST_F(LongRenders, WriteThroughASymbolicLink) {
  fs::create_directory("films");
  fs::create_symlink("real.mkv", "films/link.mkv");
  fs::create_symlink("films/link.mkv", "a.mkv");
  for (const char* video : {"duration: 0.1", "duration: 0.2"}) render({.output = "a.mkv"}, text(video));
  EXPECT_TRUE(fs::is_symlink("a.mkv") && fs::is_symlink("films/link.mkv"));
  EXPECT_EQ(decode_clip("films/real.mkv").frames.size(), 6);
  EXPECT_EQ(listing("films").size(), 2);
  fs::create_symlink("loop.mkv", "loop.mkv");
  EXPECT_THAT(refusal_of([&] { render({.output = "loop.mkv"}); }), HasSubstr("cannot write"));
}

TEST_F(LongRenders, TellOfFramesLeftByALongerSequence) {
  render({.output = "f/%d.png"}, text("duration: 0.2"));
  EXPECT_EQ(listener.heard, "");
  render({.output = "f/%d.png"}, text("duration: 0.1"));
  EXPECT_THAT(listener.heard, ContainsRegex("'f.3.png' and any after it"));
}

TEST_F(LongRenders, LeaveAnotherRendersWorkAlone) {
  {
    const WorkFolder held(WorkFolder::beside("a.mp4"), "", {});
    EXPECT_THAT([&] { render({.output = "a.mp4"}); }, ::testing::ThrowsMessage<WorkError>(HasSubstr("another render")));
  }
  interrupt("a.mp4");
  write_file("a.mp4.mandelreel-work/manifest", "mandelreel-work 2 x\n");
  EXPECT_THAT([&] { render({.output = "a.mp4"}); }, ::testing::ThrowsMessage<WorkError>(HasSubstr("later release")));
  EXPECT_GT(listing("a.mp4.mandelreel-work").size(), 3);
}

TEST_F(LongRenders, JoinPartsInAnyOrderWithNothingElse) {
  for (const std::string kind : {".mkv", ".mp4"}) {
    write_tone("tone.wav", 1, 9);
    render({.output = "whole" + kind}, text("audio: tone.wav"));
    for (const int part : {1, 2, 3})
      render({.output = std::to_string(part) + kind, .part = Part{part, 3}}, text("audio: tone.wav"));
    fs::remove("tone.wav");
    join_parts({"3" + kind, "1" + kind, "2" + kind}, "joined" + kind, std::nullopt, {});
    expect_same_clip("joined" + kind, "whole" + kind);
  }
  join_parts({"1.mkv", "2.mkv", "3.mkv"}, "joined.gif", std::nullopt, {});
  render({.output = "whole.gif"}, text("audio: none"));
  expect_same_clip("joined.gif", "whole.gif");
}

TEST_F(LongRenders, HaveTheSameFramesInAPartOrWithACacheWhereOrbitsCreep) {
  const std::string scene =
      "video: {size: 64x36, fps: 2}\nkeyframes: [{centre: [-0.645634809058214651209633108916057, "
      "0.357929862944081175112869721040197], zoom: 1e8}, {time: 2, zoom: 1e12}]";
  render({.output = "whole.mkv"}, scene);
  render({.output = "part.mkv", .part = Part{1, 1}}, scene);
  render({.output = "cached.mkv", .cache = "cache"}, scene);
  expect_same_clip("part.mkv", "whole.mkv");
  expect_same_clip("cached.mkv", "whole.mkv");
}

TEST_F(LongRenders, JoinRangesAndAddTheSoundAgain) {
  write_tone("tone.wav", 1, 9);
  render({.output = "whole.mkv"}, text("audio: tone.wav"));
  render({.output = "1.mkv", .frames = FrameRange{0, 1}}, text("audio: tone.wav"));
  render({.output = "2.mkv", .frames = FrameRange{1, max_frames}}, text("audio: tone.wav"));
  EXPECT_EQ(decode_sound("2.mkv").size(), 119 * 1600);
  join_parts({"1.mkv", "2.mkv"}, "joined.mkv", std::nullopt, {});
  expect_same_clip("joined.mkv", "whole.mkv");
}

TEST_F(LongRenders, RefuseToJoinTheWrongParts) {
  for (const int part : {1, 2}) render({.output = fmt::format("{}.mkv", part), .part = Part{part, 2}});
  render({.output = "other.mkv", .part = Part{2, 2}}, text("overlay: zoom"));
  render({.output = "whole.mkv"});
  std::string bytes = read_file("2.mkv");
  bytes[bytes.size() / 2] ^= 1;
  write_file("flipped.mkv", bytes);
  EXPECT_THAT(join_refusal({"1.mkv"}), HasSubstr("to 119 are missing"));
  EXPECT_THAT(join_refusal({"1.mkv", "2.mkv", "2.mkv"}), HasSubstr("repeats"));
  EXPECT_THAT(join_refusal({"1.mkv", "other.mkv"}), HasSubstr("another scene"));
  EXPECT_THAT(join_refusal({"1.mkv", "flipped.mkv"}), HasSubstr("damaged"));
  EXPECT_THAT(join_refusal({"whole.mkv"}), HasSubstr("not a part"));
  EXPECT_FALSE(fs::exists("joined.mkv"));
}

// These pin what version 1 of each stored format means. If one must change, its version goes up.
TEST_F(LongRenders, KeepTheirStoredFormats) {
  const RenderSetup setup =
      set_up_render(film_of(text() + "colouring: {palette: [red], outline: 0, relief: 0, light: 0, dust: keep}"),
                    {.output = "f/%d.png"}, {});
  EXPECT_EQ(setup.fingerprint, "fb3ffac7f528bc87");
  EXPECT_EQ((PartRecord{"ab", {1, 2}, 3, {30, 1}, "cd"}.json()),
            R"({"digest":"cd","end":2,"first":1,"fps":[30,1],"mandelreel_part":1,"scene":"ab","total":3})");
  interrupt("a.mp4");
  EXPECT_THAT(read_file("a.mp4.mandelreel-work/manifest"), ::testing::MatchesRegex("mandelreel-work 1 [0-9a-f]{16}\n"));
  EXPECT_THAT(listing("a.mp4.mandelreel-work").front(),
              ::testing::MatchesRegex("00000000_[0-9]{8}_[0-9a-f]{16}.piece"));
}

class StoredPlans : public LongRenders {
 protected:
  /// What a release with another kernel might have worked out.
  static StoredPlan with_other_colours(StoredPlan plan) {
    Transfer::Knots knots = plan.surveys.front()->transfer()->knots();
    knots.origin += 0.3;
    plan.surveys.front() = std::make_shared<const Survey>(std::nullopt, plan.surveys.front()->points(),
                                                          std::make_shared<const Transfer>(knots));
    return plan;
  }
};

TEST_F(StoredPlans, GiveTheSameFramesAsASurvey) {
  render({.output = "surveyed.mkv", .plan = "plan.json"});
  const std::string stored = read_file("plan.json");
  EXPECT_EQ(StoredPlan::parse(stored).json(), stored);
  render_video(film_of(text()), {.output = "a.mkv", .plan = "plan.json"},
               {.progress = [](const Progress& now) { EXPECT_NE(now.stage, "surveying"); }});
  expect_same_clip("a.mkv", "surveyed.mkv");

  EXPECT_THAT(refusal_of([&] { render({.output = "a.mkv", .plan = "plan.json"}, text("flip: true")); }),
              HasSubstr("another scene"));
  write_file("plan.json", replace_all(stored, "4096", "4097"));
  EXPECT_THAT(refusal_of([&] { render({.output = "a.mkv", .plan = "plan.json"}); }), HasSubstr("plan is damaged"));
  write_file("plan.json", replace_all(stored, "\"mandelreel_plan\":3", "\"mandelreel_plan\":4"));
  EXPECT_THAT(refusal_of([&] { render({.output = "a.mkv", .plan = "plan.json"}); }), HasSubstr("later release"));
}

TEST_F(StoredPlans, AreWhatAnUnfinishedRenderGoesOnWith) {
  render({.output = "usual.mkv", .plan = "usual.json"});
  write_file("other.json", with_other_colours(StoredPlan::parse(read_file("usual.json"))).json());
  render({.output = "other.mkv", .plan = "other.json"});
  ASSERT_LT(psnr(decode_clip("usual.mkv").frames.back(), decode_clip("other.mkv").frames.back()), 20);

  std::atomic<bool> stop = false;
  const Control control{Cancel(stop), [&](const Progress& progress) { stop = progress.frames_done >= 100; }};
  EXPECT_THROW(render_video(film_of(text()), {.output = "a.mkv", .plan = "other.json"}, control), Cancelled);
  EXPECT_THAT(refusal_of([&] { render({.output = "a.mkv", .plan = "usual.json"}); }),
              HasSubstr("began with other colours"));
  interrupt("a.mkv", text("flip: true"));
  EXPECT_GT(render({.output = "a.mkv"}).resumed, 60);
  expect_same_clip("a.mkv", "other.mkv");
}

TEST_F(StoredPlans, PassFromOnePartToTheNextInEveryContainer) {
  for (const std::string kind : {".mp4", ".mov", ".mkv", ".webm"}) {
    // Its plan is longer than QuickTime's usual comment can be.
    const std::string scene = dive_text("video: {size: 32x18, fps: 3}", 4, "1", kind == ".mov" ? "1e27" : "10");
    render({.output = "usual" + kind, .part = Part{2, 2}}, scene);
    StoredPlan plan = with_other_colours(read_part("usual" + kind).record.plan.value());
    EXPECT_TRUE(kind != ".mov" || plan.json().size() > 0xffff);
    plan.part_ends.at(0) = 1;
    write_file("other.json", plan.json());
    render({.output = "1" + kind, .part = Part{1, 2}, .plan = "other.json"}, scene);
    EXPECT_EQ(render({.output = "2" + kind, .part = Part{2, 2}, .plan = "1" + kind}, scene).frames,
              (FrameRange{1, 12}));
    join_parts({"1" + kind, "2" + kind}, "joined" + kind, std::nullopt, listener.control());
    EXPECT_EQ(listener.heard, "");

    render({.output = "2" + kind, .frames = FrameRange{1, 12}}, scene);
    join_parts({"1" + kind, "2" + kind}, "joined" + kind, std::nullopt, listener.control());
    EXPECT_THAT(std::exchange(listener.heard, ""), HasSubstr("--plan 1" + kind));
  }
}

}  // namespace
}  // namespace mandelreel::testing
