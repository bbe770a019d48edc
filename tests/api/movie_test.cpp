#include "mandelreel/mandelreel.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using Api = InFolder;

TEST_F(Api, LoadsRendersAndGivesAFrame) {
  write_file("scene.yaml", dive_text("colouring: {interior: red}", 1));
  const Movie movie = Movie::load("scene.yaml", {"video.size=64x36", "video.fps=10"});
  Options options;
  std::int64_t done = 0;
  options.on_progress = [&](const Status& status) { done = std::max(done, status.frames_done); };
  movie.render("a.mp4", options);
  EXPECT_EQ(done, movie.frame_count());
  EXPECT_EQ(decode_clip("a.mp4").frames.size(), 10);
  const Image image = movie.frame(0);
  ASSERT_EQ(image.rgb.size(), 64 * 36 * 3);
  EXPECT_THAT(std::span(image.rgb).subspan(std::size_t{3} * (19 * 64 + 37), 3), ::testing::ElementsAre(255, 0, 0));
}

TEST_F(Api, GivesTheSameFrameAsTheCommand) {
  for (const char* head : {"video: {hdr: pq}\ncolouring: {gloss: 1, glow: 0.5, brightness: 2}",
                           "video: {hdr: hlg}\ncolouring: {look: neon}", "video: {projection: 360, overlay: zoom}",
                           "video: {captions: [{text: Hello}], loop: bounce}", "fractal: {formula: buddhabrot}"}) {
    write_file("scene.yaml", dive_text(head, 1, "1", "3"));
    ASSERT_EQ(shell("mandelreel frame scene.yaml --size 96x48 --time 0.5 -o a.png").status, 0);
    const Picture picture = read_png("a.png");
    std::vector<std::uint8_t> expected;
    for (int i = 0; i < 96 * 48; ++i) std::copy_n(picture.pixel(i % 96, i / 96), 3, std::back_inserter(expected));
    EXPECT_TRUE(Movie::load("scene.yaml", {"video.size=96x48"}).frame(0.5).rgb == expected) << head;
  }
}

TEST_F(Api, ReadsTheFramesOfTheLosslessFilm) {
  const Movie movie = Movie::parse(dive_text("video: {size: 64x36, fps: 10, fade: [0.3, 0]}", 1));
  const RenderSummary summary = movie.render("a.mkv", {.frames = {{2, 8}}}, {});
  EXPECT_EQ(summary.frames.end, 8);
  FrameReader reader = movie.frames({2, 8});
  for (const Picture& expected : decode_clip("a.mkv").frames) {
    const Pixels pixels = reader.next().value();
    for (int i = 0; i < 64 * 36; ++i)
      ASSERT_EQ(pixels.at<std::uint8_t>(i % 64, i / 64, 1), expected.pixel(i % 64, i / 64)[1]);
  }
  EXPECT_FALSE(reader.next());
}

TEST_F(Api, AReaderStopsWhenItIsToldToOrDestroyed) {
  const Movie movie = Movie::parse(dive_text("video: {size: 64x36}", 3000));
  const Pixels kept = movie.frames().next().value();
  EXPECT_EQ(kept.at<std::uint8_t>(37, 19, 0), 0);
  const std::stop_source stop;
  FrameReader reader = movie.frames({}, Depth::bits16, {.stop = stop.get_token()});
  stop.request_stop();
  EXPECT_THROW(while (reader.next()){}, Stopped);
}

TEST_F(Api, AsksForTheFinalNameOnceTheVideoIsComplete) {
  const Movie movie = Movie::parse(dive_text("video: {size: 64x36, fps: 10}", 1));
  movie.render("a.mp4", {.final_name = [] { return "b.mp4"; }}, {});
  EXPECT_THAT(listing(), ::testing::ElementsAre("b.mp4"));
  EXPECT_EQ(decode_clip("b.mp4").frames.size(), 10);
}

TEST_F(Api, ComposesTheSameFromTypedValuesAsFromText) {
  EXPECT_EQ(compose_dive({.zoom = {{2.5e-7, 12}}, .seed = 3, .look = "neon", .duration = 12.5, .size = {{360, 640}}}),
            compose({.zoom = "2.5e5", .seed = "3", .look = "neon", .duration = "12.5", .size = "360x640"}));
  EXPECT_EQ(compose_dive({.near = {{"0", "1"}}, .loop = true}), compose({.near = "0,1", .loop = true}));
  EXPECT_EQ(compose_dive({.route = {"needle", "minibrot"}, .power = 2}), compose({.route = "needle,minibrot"}));
  EXPECT_THAT(
      [] {
        compose_dive({.zoom = {{1, 9}}, .duration = -1});
      },
      ::testing::ThrowsMessage<SceneError>(HasSubstr("--duration")));
}

TEST_F(Api, ThrowsItsOwnErrors) {
  EXPECT_THAT([] { Movie::parse("keyframes: [{zom: 1}]"); },
              ::testing::ThrowsMessage<SceneError>(HasSubstr(":1:14: unknown key")));
  const std::stop_source stop;
  Options options;
  options.stop = stop.get_token();
  options.on_progress = [&](const Status&) { stop.request_stop(); };
  EXPECT_THROW(Movie::parse(dive_text("", 1)).render("a.mp4", options), Stopped);
  EXPECT_TRUE(listing().empty());
}

}  // namespace
}  // namespace mandelreel::testing
