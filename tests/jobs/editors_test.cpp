// Alpha and EXR passes, as an editor's program reads them.

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <fmt/format.h>

#include <ranges>

#include "io/video/converter.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "jobs/export/still_job.h"
#include "jobs/sheets/preview.h"
#include "render/film/film_plan.h"
#include "render/output/frame_renderer.h"
#include "scene/format/writer.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class ForEditors : public InFolder {
 protected:
  static constexpr int width = 96;
  static constexpr int height = 64;
  /// Pixels of the home view: one in the main cardioid, and one far outside the set.
  static constexpr std::size_t inside = 32 * width + 52;
  static constexpr std::size_t outside = 4 * width + 4;

  static Film scene(const std::string& video, const std::string& colouring, const std::string& keyframes = "[{}]") {
    return film_of(fmt::format("video: {{size: 96x64, fps: 10, duration: 0.4, {}}}\ncolouring: {{{}}}\nkeyframes: {}",
                               video, colouring, keyframes));
  }

  /// A file's first frame as FFmpeg reads it.
  static std::vector<std::array<int, 4>> rgba_in(const std::string& name, const std::string& decoder = "") {
    const std::string bytes =
        shell(fmt::format("ffmpeg -v error {} -i {} -frames:v 1 -f rawvideo -pix_fmt rgba -", decoder, name)).output;
    std::vector<std::array<int, 4>> pixels(std::size_t{width} * height);
    EXPECT_EQ(bytes.size(), 4 * pixels.size()) << name;
    for (std::size_t i = 0; i < bytes.size(); ++i) pixels.at(i / 4)[i % 4] = static_cast<std::uint8_t>(bytes[i]);
    return pixels;
  }

  std::vector<std::array<int, 4>> still(const Film& film) {
    render_still(film, 0, "still.png", listener.control());
    return rgba_in("still.png");
  }

  static std::vector<float> channel_in(const char* name, const char* channel) {
    Imf::InputFile file(name);
    EXPECT_NE(file.header().channels().findChannel(channel), nullptr) << channel;
    std::vector<float> values(std::size_t{width} * height);
    Imf::FrameBuffer buffer;
    buffer.insert(channel,
                  Imf::Slice(Imf::FLOAT, reinterpret_cast<char*>(values.data()), sizeof(float), width * sizeof(float)));
    file.setFrameBuffer(buffer);
    file.readPixels(0, height - 1);
    return values;
  }

  Listener listener;
};

TEST_F(ForEditors, EachFormatCarriesStraightAlpha) {
  constexpr const char* colouring = R"(interior: transparent, palette: ["#ff800099"], outline: 0, relief: 0)";
  for (const auto& [name, bits] :
       {std::pair{"a.mov", 8}, {"a.mkv", 8}, {"deep.mkv", 16}, {"a.webm", 8}, {"f/%05d.png", 8}, {"g/%05d.png", 16}}) {
    SCOPED_TRACE(name);
    render_video(scene(fmt::format("alpha: true, bits: {}", bits), colouring), {.output = name}, listener.control());
    const auto pixels = rgba_in(name, Path(name).extension() == ".webm" ? "-c:v libvpx-vp9" : "");
    EXPECT_NEAR(pixels[inside][3], 0, 2);
    for (std::size_t channel = 0; channel < 4; ++channel)
      EXPECT_NEAR(pixels[outside][channel], (std::array{255, 128, 0, 153}[channel]), 4);
  }
  EXPECT_THAT(shell("ffprobe a.webm").errors, ContainsRegex("(alpha_mode|ALPHA_MODE) *: 1"));
  render_video(scene("alpha: true", colouring), {.output = "a.gif"}, listener.control());
  EXPECT_EQ(rgba_in("a.gif")[inside][3], 0);
  EXPECT_EQ(rgba_in("a.gif")[outside][3], 255);
  // A WebP of one frame is a still, which FFmpeg can read.
  render_video(scene("alpha: true", colouring), {.output = "a.webp", .frames = FrameRange{0, 1}}, listener.control());
  EXPECT_EQ(rgba_in("a.webp")[inside][3], 0);
  EXPECT_EQ(listener.heard, "");
}

TEST_F(ForEditors, PartsKeepTheirAlphaWhenJoined) {
  const Film film = scene("alpha: true", "interior: transparent");
  for (const int part : {1, 2}) render_video(film, {.output = fmt::format("{}.mov", part), .part = Part{part, 2}}, {});
  join_parts({"1.mov", "2.mov"}, "whole.mov", std::nullopt, {});
  EXPECT_EQ(rgba_in("whole.mov")[inside][3], 0);
  EXPECT_EQ(rgba_in("whole.mov")[outside][3], 255);
}

TEST_F(ForEditors, PartsInVp9KeepTheirAlphaInAGif) {
  const Film film = scene("alpha: true", "interior: transparent");
  for (const int part : {1, 2}) render_video(film, {.output = fmt::format("{}.webm", part), .part = Part{part, 2}}, {});
  join_parts({"1.webm", "2.webm"}, "whole.gif", std::nullopt, {});
  EXPECT_EQ(rgba_in("whole.gif")[inside][3], 0);
  EXPECT_EQ(rgba_in("whole.gif")[outside][3], 255);
}

TEST_F(ForEditors, ShrinkingLeavesNoDarkEdge) {
  Picture stripes({8, 8}, 8);
  for (std::size_t i = 0; i < stripes.bytes.size(); ++i) stripes.bytes[i] = i % 8 < 4 ? 255 : 0;
  const Picture small = Converter().to_picture(*Converter().to_frame(stripes, AV_PIX_FMT_RGBA, true), {4, 4});
  for (std::size_t i = 0; i < 4 * small.row_bytes(); ++i) EXPECT_NEAR(small.bytes[i], i % 4 == 3 ? 128 : 255, 3) << i;
}

TEST_F(ForEditors, TheBuddhabrotIsClearOnlyWhereItsPaletteIs) {
  const auto buddhabrot = [&](std::string_view limits, std::string_view palette) {
    return still(
        film_of(fmt::format("video: {{size: 96x64, quality: draft, alpha: true}}\n"
                            "fractal: {{formula: buddhabrot, iterations: {}}}\n{}\nkeyframes: [{{zoom: 0.5}}]",
                            limits, palette)));
  };
  for (const auto& pixel : buddhabrot("[500, 100, 20]", "")) ASSERT_EQ(pixel[3], 255);
  const auto pixels = buddhabrot("100", "colouring: {palette: [transparent, gold]}");
  EXPECT_EQ(pixels[outside][3], 0);
  EXPECT_GT(std::ranges::max(pixels, {}, [](const auto& pixel) { return pixel[3]; })[3], 200);
}

// Such a picture is drawn in strips, and each of its two sources in bands of another height.
TEST_F(ForEditors, AMatteOrADissolveIsTheSameInStripsAsWhole) {
  for (const char* text :
       {"video: {size: 640x640, alpha: true, bits: 16}\ncolouring: {interior: transparent}\nkeyframes: [{}]",
        "video: {size: 640x640, bits: 16}\nshots: [{duration: 1, keyframes: [{}]},"
        " {duration: 1, dissolve: 1, keyframes: [{zoom: 2}]}]"}) {
    const Film film = film_of(text);
    ReferenceCache references;
    const FilmPlan plan(film, {.alpha = film.video.alpha}, references, {});
    const auto strips_in = [&](std::size_t memory) {
      std::vector<std::vector<std::uint8_t>> strips;
      FrameRenderer(references, {}, memory)
          .strips(plan.still({.seconds = 0.5, .size = film.video.size}), 16, [&](const Picture& strip) {
            strips.emplace_back(strip.bytes.begin(), strip.bytes.end() - Picture::spare_bytes);
          });
      return strips;
    };
    const auto whole = strips_in(std::size_t{1} << 30);
    const auto strips = strips_in(std::size_t{48} << 20);
    ASSERT_EQ(whole.size(), 1);
    EXPECT_GT(strips.size(), 1);
    std::vector<std::uint8_t> joined;
    for (const auto& strip : strips) joined.insert(joined.end(), strip.begin(), strip.end());
    EXPECT_TRUE(joined == whole.front()) << text;
  }
}

TEST_F(ForEditors, APreviewHasNoAlphaAndNoNotice) {
  render_preview(scene("alpha: true, passes: [count]", "interior: transparent"), {.output = "a.mp4"},
                 listener.control());
  EXPECT_EQ(listener.heard, "");
}

TEST_F(ForEditors, WhatIsClearIsBlackWithoutAlpha) {
  const auto pixels = still(scene("", R"(interior: "#ff000000", palette: ["#ffffff80"], outline: 0, relief: 0)"));
  EXPECT_EQ(pixels[inside], (std::array{0, 0, 0, 255}));
  EXPECT_NEAR(pixels[outside][1], 188, 1);
  render_video(scene("alpha: true, passes: [count]", ""), {.output = "a.mp4"}, listener.control());
  EXPECT_THAT(listener.heard, HasSubstr("has no alpha"));
  EXPECT_THAT(listener.heard, HasSubstr("passes are left out"));
}

TEST_F(ForEditors, AnOpaqueSceneKeepsItsColoursAndIsWhollyOpaque) {
  for (const char* look : {"look: classic", "look: neon", "look: spotlight", "method: stripes"}) {
    const auto opaque = still(scene("", look));
    EXPECT_TRUE(still(scene("alpha: true", look)) == opaque) << look;
  }
}

TEST_F(ForEditors, TerrainsSkyIsClearAndItsGroundIsNot) {
  const auto pixels = still(scene("alpha: true", "height: 1, shadows: 0.8", "[{tilt: 82}]"));
  EXPECT_EQ(pixels[outside][3], 0);
  EXPECT_EQ(pixels[(height - 2) * width + width / 2][3], 255);
}

TEST_F(ForEditors, TextCoversWhatIsClear) {
  const auto pixels = still(scene("alpha: true, captions: [{text: H, size: 9, at: centre, colour: black}]",
                                  "interior: transparent, palette: [transparent]"));
  EXPECT_EQ(pixels[outside][3], 0);
  EXPECT_GT(std::ranges::count(pixels, std::array{0, 0, 0, 255}), 10);
}

TEST_F(ForEditors, ALayersAlphaIsItsOpacityAndTheBaseClipsIt) {
  const auto pixels =
      still(scene("alpha: true",
                  R"x(palette: ["#0000ff80"], layers: [{palette: ["rgba(255, 0, 0, 0.5)"]}], outline: 0, relief: 0)x"));
  for (std::size_t channel = 0; channel < 4; ++channel)
    EXPECT_NEAR(pixels[outside][channel], (std::array{128, 0, 128, 128}[channel]), 2);
}

TEST_F(ForEditors, AlphaIsWrittenBackAndIsPartOfAFingerprint) {
  const Film film = scene("", R"(interior: "#1234", palette: [transparent, gold])");
  const std::string text = scene_text(CommentedShot{film.shot(0)});
  EXPECT_THAT(text, HasSubstr(R"(["#00000000", "#ffd700"])"));
  EXPECT_THAT(text, HasSubstr("#11223344"));
  for (const char* other :
       {R"(interior: "#123", palette: [transparent, gold])", R"(interior: "#1234", palette: [black, gold])"})
    EXPECT_NE(fingerprint_of(film, false, {}), fingerprint_of(scene("", other), false, {}));
  EXPECT_THAT(refusal_of([] { scene("captions: [{text: a, colour: transparent}]", ""); }),
              HasSubstr("may have an alpha"));
}

TEST_F(ForEditors, AnExrIsPremultipliedAndHasItsPasses) {
  const Film film = scene("alpha: true, passes: [count, distance, depth, normal]",
                          R"(palette: ["#ffffff80"], outline: 0, relief: 0)");
  render_still(film, 0, "a.exr", {});
  render_video(film, {.output = "f/%05d.exr"}, {});
  for (const char* name : {"a.exr", "f/00002.exr"}) {
    EXPECT_NEAR(channel_in(name, "A")[outside], 0.5, 0.005);
    EXPECT_NEAR(channel_in(name, "G")[outside], 0.5, 0.005);
    EXPECT_TRUE(std::isinf(channel_in(name, "count")[inside]));
    EXPECT_LT(channel_in(name, "count")[outside], 5);
    EXPECT_GT(channel_in(name, "distance")[outside], 20);
    EXPECT_EQ(channel_in(name, "depth")[outside], 1);
    // The top left corner slopes away from the set.
    EXPECT_LT(channel_in(name, "normal.X")[outside], 0);
    EXPECT_GT(channel_in(name, "normal.Y")[outside], 0);
    EXPECT_EQ(channel_in(name, "normal.Z")[inside], 1);
  }
}

TEST_F(ForEditors, LevelGroundHasTheDepthAndNormalOfItsTilt) {
  render_still(scene("passes: [depth, normal]", "", "[{tilt: 80}]"), 0, "a.exr", {});
  const std::size_t middle = height / 2 * width + width / 2;
  EXPECT_NEAR(channel_in("a.exr", "depth")[middle], 1, 0.04);
  EXPECT_TRUE(std::isinf(channel_in("a.exr", "depth")[outside]));
  EXPECT_NEAR(channel_in("a.exr", "normal.Y")[middle], turn(80).im, 1e-3);
  EXPECT_NEAR(channel_in("a.exr", "normal.Z")[middle], turn(80).re, 1e-3);
  EXPECT_THAT(refusal_of([] { render_still(scene("passes: distance", "height: 1"), 0, "b.exr", {}); }),
              HasSubstr("terrain has no distance pass"));
}

}  // namespace
}  // namespace mandelreel::testing
