// What users stored with releases 1.0 to 1.2 opens in this one. The scripts in files/ say how each file was made.

#include <fmt/format.h>

#include "base/text.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "jobs/export/still_job.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

namespace fs = std::filesystem;

const Path stored = Path(SOURCE_FOLDER) / "tests/compat/files/1.0";

/// The zoom's label in these 96x54 pictures is in release 1.0's own font.
Picture without_label(Picture picture) {
  picture.fill({0, 32, 64, 22}, {});
  return picture;
}

class Release : public InFolder {
 protected:
  static void bring(const Path& name) { fs::copy(stored / name, name, fs::copy_options::recursive); }

  static RenderReport render_dive(const Path& output, std::optional<Part> part = std::nullopt) {
    return render_video(read_scene(stored / "dive.yaml"), {.output = output, .part = part, .encoder = {.crf = 12}}, {});
  }

  /// No frame stands out from the release's own whole render by more than encoding it does.
  static void expect_whole_dive(const Path& path) {
    const Clip made = decode_clip(path);
    const Clip whole = decode_clip(stored / "whole.mp4");
    EXPECT_TRUE(made.tagged_as_srgb);
    ASSERT_EQ(made.times, whole.times);
    for (std::size_t i = 0; i < made.frames.size(); ++i)
      EXPECT_GT(psnr(without_label(made.frames[i]), without_label(whole.frames[i])), 30) << i;
  }
};

TEST_F(Release, UnfinishedVideoGoesOnWithNoJump) {
  bring("unfinished.mp4.mandelreel-work");
  EXPECT_EQ(render_dive("unfinished.mp4").resumed, 94);
  expect_whole_dive("unfinished.mp4");
}

TEST_F(Release, UnfinishedVideoSurvivesANarrowerRange) {
  bring("unfinished.mp4.mandelreel-work");
  render_video(read_scene(stored / "dive.yaml"),
               {.output = "unfinished.mp4", .frames = FrameRange{0, 45}, .encoder = {.crf = 12}}, {});
  EXPECT_EQ(render_dive("unfinished.mp4").resumed, 94);
  EXPECT_EQ(listing(), std::vector<std::string>{"unfinished.mp4"});
}

TEST_F(Release, UnfinishedFastWebpGoesOnAndDropsFrames) {
  bring("unfinished.webp.mandelreel-work");
  EXPECT_GT(render_video(read_scene(stored / "dive.yaml", overrides_of({"video.fps=120", "video.size=16x10"})),
                         {.output = "unfinished.webp"}, {})
                .resumed,
            0);
  const Clip clip = decode_clip("unfinished.webp");
  EXPECT_NEAR(clip.length, 4, 1e-6);
  for (std::size_t i = 1; i < clip.times.size(); ++i) ASSERT_GT(clip.times[i] - clip.times[i - 1], 0.0105);
}

TEST_F(Release, PartsOfOtherCodecsJoinNewOnesUnderOneTag) {
  for (const std::string codec : {"h265", "av1"}) {
    const Film scene = read_scene(stored / "dive.yaml",
                                  overrides_of({"video.size=64x64", "video.duration=0.4", "colouring.dust=keep"}));
    render_video(scene, {.output = "rest.mp4", .frames = FrameRange{6, 12}, .encoder = {codec}}, {});
    join_parts({stored / (codec + "-start.mp4"), "rest.mp4"}, "joined.mp4", std::nullopt, {});
    const Clip clip = decode_clip("joined.mp4");
    EXPECT_TRUE(clip.tagged_as_srgb) << codec;
    ASSERT_EQ(clip.frames.size(), 12);
    EXPECT_TRUE(same_pixels(clip.frames[5], decode_clip(stored / (codec + "-start.mp4")).frames[5]));
    EXPECT_TRUE(same_pixels(clip.frames[11], decode_clip("rest.mp4").frames[5]));
  }
}

TEST_F(Release, UnfinishedPartGoesOnAndJoinsAFinishedOne) {
  bring("unfinished-part.mp4.mandelreel-work");
  EXPECT_EQ(render_dive("unfinished-part.mp4", Part{2, 2}).resumed, 34);
  join_parts({stored / "part-1.mp4", "unfinished-part.mp4"}, "joined.mp4", std::nullopt, {});
  expect_whole_dive("joined.mp4");
}

TEST_F(Release, UnfinishedSequenceGoesOn) {
  bring("sequence");
  EXPECT_EQ(render_video(read_scene(stored / "dive.yaml"), {.output = "sequence/%03d.png"}, {}).resumed, 9);
  EXPECT_EQ(listing("sequence").size(), 120);
}

TEST_F(Release, PartsJoin) {
  join_parts({stored / "part-2.mp4", stored / "part-1.mp4"}, "joined.mp4", std::nullopt, {});
  expect_whole_dive("joined.mp4");
}

TEST_F(Release, PartsAreNotMixedWithOnesWhoseDustIsCleared) {
  render_dive("part-2.mp4", Part{2, 2});
  EXPECT_THAT(
      [] {
        join_parts({stored / "part-1.mp4", "part-2.mp4"}, "joined.mp4", std::nullopt, {});
      },
      ::testing::ThrowsMessage<InputError>(HasSubstr("colouring.dust=keep")));
}

TEST_F(Release, SubmittedPartsAreKeptAndTheRestMadeAlike) {
  fs::create_directory("a.mp4.parts");
  fs::copy(stored / "part-1.mp4", "a.mp4.parts/part-1-of-2.mp4");
  const std::string scripts = shell("mandelreel submit " + shell_word((stored / "dive.yaml").string()) +
                                    " --crf 12 --parts 2 -o a.mp4 --dry-run")
                                  .output;
  EXPECT_THAT(scripts, HasSubstr("--array=2 "));
  EXPECT_THAT(scripts, HasSubstr("--set colouring.dust=keep"));
}

TEST_F(Release, CacheIsUsed) {
  bring("cache");
  const auto entries = [] {
    return std::count_if(fs::recursive_directory_iterator("cache"), {},
                         [](const auto& entry) { return entry.path().extension() == ".zst"; });
  };
  const auto before = entries();
  for (const std::string name : {"cached-smooth", "cached-stripes", "cached-count"}) {
    const RenderRequest request{.output = name + "/%d.png", .cache = "cache"};
    EXPECT_EQ(render_video(read_scene(stored / (name + ".yaml")), request, {}).samples, 0) << name;
    EXPECT_EQ(
        render_video(read_scene(stored / (name + ".yaml"), overrides_of({"video.filter=box"})), request, {}).samples, 0)
        << name;
    EXPECT_GT(psnr(read_png(name + "/0.png"), read_png(stored / name / "0.png")), 45) << name;
  }
  EXPECT_EQ(entries(), before);
}

const Path stored_1_1 = stored.parent_path() / "1.1";

TEST_F(Release, WorkOfRelease11GoesOnAndJoins) {
  const Film scene = read_scene(stored_1_1 / "dive.yaml");
  fs::copy(stored_1_1 / "unfinished.mkv.mandelreel-work", "a.mkv.mandelreel-work");
  EXPECT_GT(render_video(scene, {.output = "a.mkv"}, {}).resumed, 0);
  render_video(scene, {.output = "part-2.mkv", .part = Part{2, 2}, .plan = stored_1_1 / "part-1.mkv"}, {});
  join_parts({stored_1_1 / "part-1.mkv", "part-2.mkv"}, "joined.mkv", std::nullopt, {});
  render_video(read_scene(stored_1_1 / "dive.yaml", overrides_of({"video.filter=box"})), {.output = "new.mkv"}, {});
  const Clip fresh = decode_clip("new.mkv");
  for (const char* name : {"a.mkv", "joined.mkv"}) {
    const Clip made = decode_clip(name);
    ASSERT_EQ(made.times, fresh.times);
    for (std::size_t i = 0; i < made.frames.size(); ++i)
      EXPECT_GT(psnr(made.frames[i], fresh.frames[i]), 40) << name << i;
  }
}

TEST_F(Release, ScenesOfRelease11KeepTheirFingerprints) {
  for (const std::string& name : listing(stored_1_1 / "gallery")) {
    const Path folder = stored_1_1 / "gallery" / name;
    const Film scene = read_scene(folder / "scene.yaml", overrides_of({"video.size=32x18"}));
    // HDR needs H.265, and the last bits of this automatic stretch follow the C library.
    if (on_windows() && (scene.video.hdr != Hdr::none || name == "hybrid")) continue;
    EXPECT_EQ(set_up_render(scene, {.output = "a.mp4"}, [](const std::string&) {}).fingerprint,
              trim(read_file(folder / "fingerprint")))
        << name;
  }
}

const Path stored_1_2 = stored.parent_path() / "1.2";

TEST_F(Release, WorkOfRelease12WithImagesOrOldEncodingsGoesOnAndJoins) {
  copy_contents(stored_1_2);
  for (const std::string name : {"layer", "logo", "shift-jis", "vietnamese"}) {
    // That release read these through faults of glibc's iconv.
    if (on_windows() && (name == "shift-jis" || name == "vietnamese")) continue;
    SCOPED_TRACE(name);
    const Film scene = read_scene(name + ".yaml");
    Listener resuming;
    EXPECT_GT(render_video(scene, {.output = name + ".mp4"}, resuming.control()).resumed, 0);
    EXPECT_THAT(resuming.heard, HasSubstr("may have read its captions or images differently"));
    render_video(scene, {.output = "rest.mp4", .frames = FrameRange{5, 120}, .plan = name + "-start.mp4"}, {});
    Listener joining;
    join_parts({name + "-start.mp4", "rest.mp4"}, "joined.mp4", std::nullopt, joining.control());
    EXPECT_THAT(joining.heard, HasSubstr("different releases made these parts"));
    EXPECT_EQ(decode_clip("joined.mp4").frames.size(), 120);
  }
}

TEST_F(Release, ProResThatRelease12BeganKeepsItsChroma) {
  copy_contents(stored_1_2);
  Listener listener;
  const RenderRequest request{.output = "prores.mov", .encoder = {.options = {{"profile", "4444"}}}};
  EXPECT_GT(render_video(read_scene("prores.yaml"), request, listener.control()).resumed, 0);
  EXPECT_THAT(listener.heard, HasSubstr("begun with pix_fmt=yuv422p10le"));
  EXPECT_EQ(decode_clip("prores.mov").frames.size(), 120);
  render_video(
      read_scene("prores.yaml"),
      {.output = "rest.mov", .frames = FrameRange{5, 120}, .encoder = request.encoder, .plan = "prores-start.mov"}, {});
  join_parts({"prores-start.mov", "rest.mov"}, "joined.mov", std::nullopt, {});
  EXPECT_EQ(decode_clip("joined.mov").frames.size(), 120);
}

class ReleasedGallery : public Release, public ::testing::WithParamInterface<std::string> {
 public:
  static std::vector<std::string> names() { return listing(stored / "gallery"); }
};

TEST_P(ReleasedGallery, KeepsItsFingerprintAndItsLook) {
  const Path folder = stored / "gallery" / GetParam();
  const Film scene = read_scene(folder / "scene.yaml", overrides_of({"video.size=96x54", "colouring.dust=keep"}));
  Film boxed = scene;
  boxed.video.filter = Filter::box;
  if (scene.frame_count() == 0) {
    render_still(boxed, 0, "still.png", {});
    EXPECT_GT(psnr(read_png("still.png"), read_png(folder / "still.png")), 45);
    return;
  }
  EXPECT_EQ(set_up_render(scene, {.output = "a.mp4"}, {}).fingerprint, trim(read_file(folder / "fingerprint")));
  for (const std::string& name : listing(folder)) {
    if (!name.ends_with(".png")) continue;
    const std::int64_t frame = std::stoll(name);
    render_video(scene, {.output = "%d.png", .frames = FrameRange{frame, frame + 1}}, {});
    render_video(boxed, {.output = "box/%d.png", .frames = FrameRange{frame, frame + 1}}, {});
    const auto seen = [&](const Path& file) {
      return scene.video.overlay == Overlay::none ? read_png(file) : without_label(read_png(file));
    };
    // A sample within a thousandth of a pixel of the boundary may have any count, and its count changes with any
    // shortcut of the kernel. Pixel by pixel that is noise of about five levels in the dustiest frame. Averaging
    // removes the noise, and leaves any real change of colour.
    EXPECT_GT(psnr(seen("box/" + name), seen(folder / name)), 33) << name;
    EXPECT_GT(psnr(shrunk(seen(name), 6), shrunk(seen(folder / name), 6)), 40) << name;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, ReleasedGallery, ::testing::ValuesIn(ReleasedGallery::names()),
                         [](const auto& each) { return replace_all(each.param, "-", "_"); });

}  // namespace
}  // namespace mandelreel::testing
