#include <fmt/format.h>

#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using Carried = InFolder;

Shot recovered(const std::string& making, const std::string& file) {
  const Outcome outcome = shell(fmt::format("{} -q -o {} && mandelreel new --from {} -o -", making, file, file));
  EXPECT_EQ(outcome.errors, "") << file;
  return shot_of(outcome.output);
}

TEST_F(Carried, ByEveryStillAndVideoUnlessLeftOut) {
  write_file("a.yaml",
             "video: {size: 32x18, fps: 4}\nfractal: {formula: celtic}\nkeyframes: [{}, {time: 1, centre: [-1.5, "
             "0.125], zoom: 5}]");
  const auto expect_whole = [](const Shot& scene) {
    EXPECT_EQ(scene.keyframes.back().view.centre, point("-1.5", "0.125"));
    EXPECT_EQ(scene.fractal.formula().steps(), read_scene("a.yaml").shot(0).fractal.formula().steps());
  };
  for (const char* file : {"a.png", "a.jpg", "a.exr"})
    expect_whole(recovered("mandelreel frame a.yaml --time 1", file));
  for (const char* file : {"a.mp4", "a.mov", "a.webm", "a.mkv", "a.gif", "a.webp"})
    expect_whole(recovered("mandelreel render a.yaml", file));
  expect_whole(recovered("mandelreel render a.yaml --part 1/1", "part.mp4"));
  expect_whole(recovered("mandelreel join part.mp4", "joined.mp4"));
  EXPECT_TRUE(recovered("mandelreel frame a.yaml --set fractal.formula=buddhabrot --quality draft", "b.png")
                  .fractal.as<Buddhabrot>());
  for (const char* making : {"frame a.yaml -o c.png", "render a.yaml -o c.mp4"})
    EXPECT_THAT(
        shell(fmt::format("rm -f c.*; mandelreel {} --set video.metadata=false && mandelreel new --from c.*", making))
            .errors,
        HasSubstr("does not say where it is"));
}

TEST_F(Carried, AParFileIsPreviewedAsASheet) {
  write_file("a.par", "one { type=mandel }\ntwo { type=lorenz }\nthree { type=julia }\n");
  const Outcome outcome = shell("mandelreel preview a.par");
  EXPECT_THAT(outcome.errors, ContainsRegex("1 entries are left out.*a.par:2:1: .*lorenz"));
  EXPECT_EQ(read_png("a-preview.png").size.width, 2 * 248 + 8);
  EXPECT_EQ(shot_of(shell("mandelreel new --from a.par --name three -o -").output).fractal.family, Family::julia);
  write_file("b.frm", "Cubic { z = pixel: z = z*z*z + pixel, |z| < 16 }\nDots { z = rand: z = z*z, |z| < 4 }");
  EXPECT_THAT(shell("mandelreel preview b.frm").errors, ContainsRegex("1 entries are left out.*b.frm:2:1: .*random"));
  EXPECT_TRUE(std::filesystem::exists("b-preview.png"));
  EXPECT_THAT(shell("mandelreel preview b.frm --set colouring.palette=ice").errors, HasSubstr("are not used"));
  EXPECT_THAT(shell("mandelreel frame a.par").errors, HasSubstr("new --from"));
  write_file("c.par", "one { colors=@lost.map }");
  EXPECT_THAT(shell("mandelreel preview c.par").errors, ContainsRegex("may not look as they were saved.*lost.map"));
}

}  // namespace
}  // namespace mandelreel::testing
