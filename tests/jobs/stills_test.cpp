#include <cstring>
#include <utility>

#include "io/import/location.h"
#include "jobs/export/still_job.h"
#include "jobs/sheets/preview.h"
#include "support/clips.h"
#include "support/dives.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using Levels = std::array<double, 3>;

class StillFiles : public InFolder {
 protected:
  /// Compares every pixel of a classic scene with the loop that tutorials give. Its count is 0 inside.
  static void expect_classic(const char* name, Size size, Complex top_left, double width, int limit,
                             const std::function<Levels(int)>& colour) {
    render_still(read_scene(Path(SOURCE_FOLDER) / "scenes/classic" / name), 0, "a.png", {});
    const Picture picture = read_png("a.png");
    ASSERT_EQ(picture.size, size);
    const double top = picture.bits == 8 ? 255 : 65535;
    int wrong = 0;
    for (int row = 0; row < size.height; ++row) {
      for (int column = 0; column < size.width; ++column) {
        const double re = top_left.re + (column + 0.5) * width / size.width;
        const double im = top_left.im - (row + 0.5) * width / size.width;
        int n = 0;
        double x = 0;
        double y = 0;
        for (; n < limit && x * x + y * y <= 4; ++n) y = 2 * std::exchange(x, x * x - y * y + re) * y + im;
        const Levels expected = x * x + y * y > 4 ? colour(n) : Levels{};
        const Srgb got = picture.get(column, row) * top;
        wrong += std::max({std::abs(got.x - expected[0]), std::abs(got.y - expected[1]),
                           std::abs(got.z - expected[2])}) > 0.55
                     ? 1
                     : 0;
      }
    }
    EXPECT_EQ(wrong, 0);
  }

  static Levels gradient(double at, const std::vector<std::pair<double, Levels>>& stops) {
    std::size_t i = 1;
    while (stops[i].first < at) ++i;
    const double share = (at - stops[i - 1].first) / (stops[i].first - stops[i - 1].first);
    Levels levels{};
    for (std::size_t c = 0; c < 3; ++c) levels[c] = std::lerp(stops[i - 1].second[c], stops[i].second[c], share);
    return levels;
  }
};

TEST_F(StillFiles, BlackAndWhite) {
  expect_classic("black-and-white.yaml", {600, 600}, {-2, 1.5}, 3, 256, [](int) { return Levels{255, 255, 255}; });
}

TEST_F(StillFiles, Bands) {
  expect_classic("bands.yaml", {600, 600}, {-2, 1.5}, 3, 256, [](int n) {
    return gradient(n * 176.0 / 256,
                    {{0, {0, 0, 0}}, {8, {0, 0, 139}}, {16, {0, 128, 0}}, {48, {0, 255, 255}}, {176, {255, 255, 255}}});
  });
}

TEST_F(StillFiles, Modulo) {
  expect_classic("modulo.yaml", {1000, 1000}, {-2, 1.25}, 2.5, 99, [](int n) {
    return Levels{(n - 1) % 4 * 64.0, (n - 1) % 8 * 32.0, (n - 1) % 16 * 16.0};
  });
}

TEST_F(StillFiles, Grey16) {
  expect_classic("grey-16.yaml", {1600, 1600}, {-2, 2}, 4, 64, [](int n) {
    return Levels{n * 65535.0 / 64, n * 65535.0 / 64, n * 65535.0 / 64};
  });
  // The header's bit depth and colour type.
  EXPECT_EQ(read_file("a.png").substr(24, 2), std::string("\x10\x00", 2));
}

TEST_F(StillFiles, Heat) {
  expect_classic("heat.yaml", {1000, 1200}, {-2, 1.5}, 2.5, 30, [](int n) {
    return gradient(n, {{0, {0, 0, 0}}, {10, {255, 0, 0}}, {20, {255, 255, 0}}, {30, {255, 255, 255}}});
  });
}

TEST_F(StillFiles, CarryTheirViewInPngAndKfr) {
  const Shot scene =
      shot_of(dive_text("video: {size: 64x36, flip: true}\nfractal: {iterations: 9000}", 2, "1", "1.2345e20"));
  for (const char* file : {"a.png", "a.kfr"}) {
    render_still(Film::of(scene), 2, file, {});
    const Location location = read_location(file);
    EXPECT_EQ(location.centre, scene.keyframes.back().view.centre);
    EXPECT_EQ(location.zoom, decimal("1.2345e20"));
    EXPECT_EQ(location.iterations, 9000);
    EXPECT_TRUE(location.flip);
  }
}

TEST_F(StillFiles, APngLeadsBackToItsOwnLook) {
  for (const std::string cycle : {"auto", "70"}) {
    const std::string head =
        "colouring: {palette: ember, method: stripes, relief: 1, light: 20, offset: 0.3, cycle: " + cycle + "}\n";
    render_still(film_of(head + "video: {size: 64x36}\nkeyframes: [{centre: [-0.75, 0.2], zoom: 9}]"), 0, "a.png", {});
    Shot again = shot_of(dive_scene(read_location("a.png"), {1}));
    again.keyframes = {again.keyframes.back()};
    again.video.size = {64, 36};
    render_still(Film::of(again), 1, "b.png", {});
    EXPECT_GT(psnr(read_png("a.png"), read_png("b.png")), 35) << cycle;
  }
}

TEST_F(StillFiles, JpegLooksLikeThePng) {
  const Film scene = film_of("video: {size: 333x120, overlay: zoom}\nkeyframes: [{}]");
  render_still(scene, 0, "a.png", {});
  render_still(scene, 0, "a.jpg", {});
  // The test's decoder assumes video's colour matrix, which costs a JPEG some of its score.
  EXPECT_GT(psnr(decode_clip("a.jpg").frames.at(0), read_png("a.png")), 22);
}

TEST_F(StillFiles, NpyHoldsRowsOfDoubles) {
  render_still(film_of("video: {size: 3x1}\nkeyframes: [{centre: [0, 0]}]"), 0, "a.npy", {});
  const std::string bytes = read_file("a.npy");
  EXPECT_THAT(bytes, HasSubstr("'descr': '<f8', 'fortran_order': False, 'shape': (1, 3)"));
  std::array<double, 3> counts{};
  ASSERT_EQ(bytes.size(), 128 + sizeof counts);
  std::memcpy(counts.data(), &bytes[128], sizeof counts);
  EXPECT_EQ(counts[1], HUGE_VAL);
  // The orbit of 4 runs 4, 20, 404, 163220.
  EXPECT_NEAR(counts[2], 5 - std::log2(std::log(163220.0)), 1e-6);
}

TEST_F(StillFiles, PreviewsAreASheetOrASmallVideo) {
  const Film scene = film_of(dive_text("", 1));
  render_preview(scene, {"a.png"}, {});
  EXPECT_EQ(read_png("a.png").size, (Size{1576, 752}));
  render_preview(scene, {"a.mp4"}, {});
  const Clip clip = decode_clip("a.mp4");
  EXPECT_EQ(clip.frames.size(), 15);
  EXPECT_EQ(clip.frames.at(0).size, (Size{384, 216}));
}

TEST_F(StillFiles, AreCoarserInAPreviewThatHasNoTime) {
  const Film scene = film_of(dive_text("", 9, "1", "1e6"));
  Listener hurried;
  render_preview(scene, {.output = "hurried.png", .seconds = 0}, hurried.control());
  EXPECT_THAT(hurried.heard, HasSubstr("12 of the pictures are coarser"));
  Listener patient;
  render_preview(scene, {.output = "patient.png", .keeps_quality = true, .seconds = 0}, patient.control());
  EXPECT_EQ(patient.heard, "");
  EXPECT_GT(psnr(shrunk(read_png("hurried.png"), 8), shrunk(read_png("patient.png"), 8)), 22);
}

TEST_F(StillFiles, WarnOfAWastedDive) {
  const auto heard = [](const std::string& text) {
    Listener listener;
    render_preview(film_of("video: {size: 32x18}\n" + text), {"a.png"}, listener.control());
    return listener.heard;
  };
  EXPECT_THAT(heard("keyframes: [{}, {time: 9, centre: [-0.7436439, 0.1318259], zoom: 1e30}]"),
              ContainsRegex("scene.yaml:2:35: .*featureless; .*too few digits: 7"));
  EXPECT_THAT(heard("keyframes: [{}, {time: 9, centre: [-0.1, 0.1], zoom: 50}]"), HasSubstr("all black"));
  EXPECT_THAT(heard(dive_text("fractal: {iterations: 500}", 9, "1", "1e20")), HasSubstr("raise fractal.iterations"));
  EXPECT_THAT(heard("keyframes: [{}, {time: 9, zoom: 1e6}]"), HasSubstr("no keyframe gives a centre"));
  EXPECT_THAT(heard("keyframes: [{centre: [0.25, 0], zoom: 1e20}]"),
              ContainsRegex("cusp or a neck.*set fractal.iterations above [0-9]+"));
  EXPECT_EQ(heard("keyframes: [{}, {time: 9, centre: [0, 1], zoom: 1e30}]"), "");
}

}  // namespace
}  // namespace mandelreel::testing
