#include <fmt/format.h>

#include <random>
#include <regex>

#include "colour/material/rate_profile.h"
#include "jobs/export/render_job.h"
#include "render/output/scene_memory.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {

namespace {

using Growth = InFolder;

TEST_F(Growth, TheGreatestRatesAreThoseOfTryingEveryView) {
  std::mt19937_64 random(1);
  const auto uniform = [&] { return std::generate_canonical<double, 53>(random); };
  std::vector<RateProfile> profiles;
  std::vector<double> counts;
  for (int view = 0; view < 200; ++view) {
    const double least = 20 + view * view * uniform();
    const double spread = std::exp(8 * uniform());
    std::vector<double> smooth(64);
    // Whole counts make quantiles that coincide.
    for (double& count : smooth)
      count = view % 3 == 0 ? std::floor(least + 3 * uniform()) : least + spread * std::pow(uniform(), 3);
    std::ranges::sort(smooth);
    profiles.emplace_back(smooth).add_knots(counts);
  }
  std::ranges::sort(counts);
  const std::vector<double> rates = greatest_rates(profiles, counts, 0.3);
  for (std::size_t i = 0; i < counts.size(); ++i) {
    double expected = 0;
    for (const RateProfile& profile : profiles) expected = std::max(expected, profile.rate(counts[i]));
    ASSERT_EQ(rates[i], std::min(expected, 0.3)) << counts[i];
  }
}

TEST_F(Growth, APaletteFileIsHeldOnce) {
  write_file("a.map", "0 0 0\n255 0 0\n");
  const Shot scene =
      shot_of("keyframes: [{palette: a.map}, {time: 1, palette: ice}, {time: 2, layers: [{palette: {file: a.map}}]}]");
  EXPECT_EQ(scene.keyframes[0].colouring.colours, scene.keyframes[2].colouring.layers.at(0).colour_map.colours);
}

TEST_F(Growth, TheMemoryThatARefusalNamesIsAccepted) {
  for (const char* output : {"a.gif", "a.webp", "a.mp4", "a.mkv", "f/%d.png"}) {
    for (const char* size : {"32x18", "160x90"}) {
      const Film scene =
          film_of(dive_text(fmt::format("video: {{size: {}, quality: draft}}", size), 0.1, "1e14", "2e14"));
      RenderRequest request{.output = output, .memory = 1 << 20};
      const std::string refusal = refusal_of([&] { render_video(scene, request, {}); });
      std::smatch named;
      ASSERT_TRUE(std::regex_search(refusal, named, std::regex("at least ([0-9]+) MiB"))) << refusal;
      request.memory = std::stoul(named[1]) << 20U;
      EXPECT_EQ(refusal_of([&] { render_video(scene, request, {}); }), "no error") << output << ' ' << size;
    }
  }
}

TEST_F(Growth, ASongCountsAsMemory) {
  write_tone("a.wav", 0, 20);
  const std::string scene = dive_text("video: {audio: a.wav}", 1);
  EXPECT_GT(scene_bytes(film_of(scene + "\nmusic: [{follow: bass, drive: light, by: 20}]")),
            scene_bytes(film_of(scene)) + 400'000);
}

#ifdef __linux__
TEST_F(Growth, ThreadsThatCannotStartAreNotUsed) {
  write_file("a.yaml", dive_text("video: {size: 96x54}", 0.2));
  const Outcome outcome = shell("ulimit -v 1000000; mandelreel render a.yaml --threads 200 -o a.mkv -q");
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  EXPECT_THAT(outcome.errors, HasSubstr("room for only"));
  EXPECT_EQ(decode_clip("a.mkv").frames.size(), 6);
}
#endif

}  // namespace

}  // namespace mandelreel::testing
