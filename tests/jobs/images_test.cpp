// Images in whole renders: their memory, their fingerprints, and what outputs say of them.

#include <fmt/format.h>

#include "io/image/png.h"
#include "jobs/checkpoint/fingerprint.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "render/output/scene_memory.h"
#include "support/program.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

class Images : public InFolder {
 protected:
  static void paint(const Path& file, Srgb colour, Size size = {8, 8}, int bits = 8) {
    Picture picture(size, bits);
    picture.fill(all_of(size), colour);
    write_file(file, encode_png(picture));
  }

  /// `use` is a top-level key that names an image.
  static std::string film_with(const std::string& use, int shots = 0) {
    std::string text = "video: {size: 32x18, fps: 4}\n" + use + '\n';
    const std::string keyframes = "keyframes: [{iterations: 20}, {time: 1, zoom: 2}]\n";
    for (int i = 0; i < shots; ++i) text += (i == 0 ? "shots:\n- " : "- ") + keyframes;
    return shots > 0 ? text : text + keyframes;
  }

  static std::array<std::string, 2> uses_of(const std::string& file) {
    return {fmt::format("colouring: {{layers: [{{image: '{}'}}]}}", file),
            fmt::format("annotations: [{{image: '{}', size: 9}}]", file)};
  }
};

TEST_F(Images, AreHeldOnceAndCountAsMemory) {
  paint("a.png", {1, 0, 0}, {1024, 1024});
  std::filesystem::copy("a.png", "copy.png");
  const Film both = film_of(film_with(uses_of("a.png")[0] + '\n' + uses_of("copy.png")[1], 20));
  const Texture* held = both.shot(0).annotations.front().image.get();
  EXPECT_EQ(both.shot(19).annotations.front().image.get(), held);
  EXPECT_EQ(both.shot(19).keyframes.back().colouring.layers.front().colour_map.written.image.get(), held);
  EXPECT_NEAR(static_cast<double>(image_bytes(both)), 1024 * 1024 * 8 * 4.0 / 3, 1e4);

  TestFilm film(film_with(uses_of("a.png")[1], 3));
  const auto sprite_at = [&](std::int64_t frame) { return film.film.frame(frame).marks->panels.front().sprite(); };
  EXPECT_EQ(sprite_at(0), sprite_at(11));

  std::string many;
  for (int i = 0; i < 8; ++i) {
    paint(fmt::format("{}.png", i), {i / 8.0, 0, 0}, {1024, 1024});
    many += fmt::format("{{image: {}.png}}, ", i);
  }
  const RenderRequest request{.output = "a.mkv", .memory = std::size_t{150} << 20};
  render_video(both, request, {});
  EXPECT_THAT(refusal_of([&] { render_video(film_of(film_with("annotations: [" + many + ']')), request, {}); }),
              HasSubstr("raise --memory, or use fewer or smaller images"));
}

TEST_F(Images, AreFingerprintedByThePixelsThatWereLoaded) {
  const auto fingerprint = [](const Film& scene) { return fingerprint_of(scene, false, std::nullopt); };
  for (const int shots : {0, 2}) {
    for (std::size_t use = 0; use < 2; ++use) {
      paint("a.png", {1, 0, 0});
      const Film red = film_of(film_with(uses_of("a.png")[use], shots));
      const std::string before = fingerprint(red);
      paint("a.png", {0, 1, 0});
      paint("moved.png", {1, 0, 0}, {8, 8}, 16);
      const Film green = film_of(film_with(uses_of("a.png")[use], shots));
      EXPECT_EQ(fingerprint(red), before);
      EXPECT_NE(fingerprint(green), before);
      EXPECT_EQ(fingerprint(film_of(film_with(uses_of("moved.png")[use], shots))), before);
      render_video(red, {.output = "1.mkv", .part = Part{1, 2}}, {});
      render_video(green, {.output = "2.mkv", .part = Part{2, 2}}, {});
      EXPECT_THAT(refusal_of([] {
                    join_parts({"1.mkv", "2.mkv"}, "joined.mkv", std::nullopt, {});
                  }),
                  HasSubstr("another scene"));
    }
  }
  const auto with_parameter = [&](const char* value) {
    return fingerprint(
        film_of(film_with(fmt::format("fractal: {{formula: z^2 + image*c, parameters: {{image: {}}}}}", value))));
  };
  EXPECT_NE(with_parameter("1"), with_parameter("2"));
}

TEST_F(Images, LeaveNoNameInAnyOutput) {
  std::filesystem::create_directory("private");
  paint("private/wedding.png", {1, 0, 0});
  for (const std::string& use : uses_of(std::filesystem::absolute("private/wedding.png").string())) {
    write_file("scene.yaml", film_with(use));
    for (const std::string make : {"frame -o a.png", "frame -o a.jpg", "frame -o a.exr", "frame -o a.kfr",
                                   "render -o a.mp4", "render -o a.gif", "render --part 1/2 -o a.mkv"}) {
      ASSERT_EQ(shell("mandelreel " + make + " scene.yaml").status, 0) << make;
      EXPECT_THAT(read_file(make.substr(make.rfind(' ') + 1)), ::testing::Not(HasSubstr("wedding"))) << make;
    }
    for (const std::string output : {"a.png", "a.mp4"}) {
      EXPECT_THAT(shell("mandelreel new --force -o back.yaml --from " + output).errors, HasSubstr("made with images"));
      EXPECT_THAT(read_scene("back.yaml").image_files, ::testing::IsEmpty());
    }
  }
}

}  // namespace
}  // namespace mandelreel::testing
