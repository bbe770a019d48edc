#include "jobs/info/forecast.h"

#include <fmt/format.h>

#include "jobs/export/render_job.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using Forecasts = InFolder;

// The estimate of time rests on these counts, and on timings that only a benchmark can judge.
TEST_F(Forecasts, CountTheSamplesThatARenderTakes) {
  const std::string video = "video: {size: 480x270, fps: 10, quality: draft";
  for (const std::string& text :
       {dive_text(video + "}", 3, "1", "1e4"), dive_text(video + ", antialias: false}", 1),
        dive_text(video + ", loop: bounce}\nfractal: {formula: burning-ship, iterations: 100}", 2, "1", "300"),
        video + "}\nkeyframes: [{centre: [-1.5, 0.1], zoom: 8}, {time: 3, centre: [0.5, 0.1]}]",
        video + "}\nfractal: {julia: true}\nkeyframes: [{}, {time: 1, constant: [-0.7, 0.3]}]",
        video + "}\nshots: [{keyframes: [{}, {time: 1, zoom: 30}]}, {dissolve: 0.5, keyframes: [{centre: [0, 1]}, "
                "{time: 2, zoom: 100}]}]"}) {
    const Film film = film_of(text);
    const double estimate = forecast(film).samples;
    const auto taken = static_cast<double>(render_video(film, {.output = "a.mp4"}, {}).samples);
    EXPECT_NEAR(std::log2(estimate / taken), 0, 0.6) << estimate << " for " << taken << " in " << text;
  }
}

TEST_F(Forecasts, GrowWithThePictureAndTheDepth) {
  const auto forecast_of = [](const char* size, const char* zoom) {
    return forecast(film_of(dive_text(fmt::format("video: {{size: {}}}", size), 10, "1", zoom)));
  };
  const Forecast small = forecast_of("360p", "1e4");
  const Forecast large = forecast_of("1440p", "1e4");
  EXPECT_NEAR(large.samples / small.samples, 16, 3);
  EXPECT_GT(large.bytes, 2 * small.bytes);
  EXPECT_NEAR(forecast_of("360p", "1e8").samples / small.samples, 2, 0.4);
}

}  // namespace
}  // namespace mandelreel::testing
