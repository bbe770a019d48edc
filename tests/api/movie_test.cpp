#include "mandelreel/mandelreel.h"
#include "support/clips.h"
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
