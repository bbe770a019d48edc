// A 1080p60 film of five seconds and three doublings, against its encoder.

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "base/platform/memory.h"
#include "base/stopwatch.h"
#include "io/video/video_writer.h"
#include "jobs/export/render_job.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

std::string film_text(const char* more) {
  return fmt::format(R"(video: {{size: 1080p, fps: 60}}
keyframes:
  - centre: [0.232489818520831635628444336371895324452728, 0.534386416918979997336312068298218185824683]
    zoom: 1e15
    ease: linear
  - {{time: 5, zoom: 8e15, {}}})",
                     more);
}

void render_film(const char* more) {
  keep_freed_memory();
  const Path output = std::filesystem::temp_directory_path() / "mandelreel-bench.mp4";
  render_video(film_of(film_text(more)), {.output = output}, {});
  std::filesystem::remove(output);
}

/// The film's own frames, from memory, as one stream on as many threads as x264 chooses.
double time_encoder_alone(const char* more) {
  TestFilm set(film_text(more));
  const RenderSetup setup = set_up_render(set.film.film(), {.output = "film.mp4"}, {});
  std::vector<std::shared_ptr<const Raster>> frames;
  VideoRenderer(set.film, set.renderer, setup.pixel_format(), set.frame_memory, set.depth)
      .make({0, setup.film.frame_count()},
            [&](std::int64_t, Raster pixels) { frames.push_back(std::make_shared<const Raster>(std::move(pixels))); });
  const PendingFile file(std::filesystem::temp_directory_path() / "film.mp4");
  const Stopwatch watch;
  VideoWriter writer(file, {setup.encoding.value(), setup.film.video.size, setup.film.video.fps}, 0);
  for (const auto& frame : frames) writer.write(frame);
  writer.finish();
  return watch.seconds();
}

/// The two take turns, and each counts its better of two runs.
void film_against_encoder(benchmark::State& state, const char* more) {
  for ([[maybe_unused]] auto round : state) {
    double encoder = HUGE_VAL;
    double film = HUGE_VAL;
    for (int turn = 0; turn < 2; ++turn) {
      encoder = std::min(encoder, time_encoder_alone(more));
      const Stopwatch watch;
      render_film(more);
      film = std::min(film, watch.seconds());
    }
    state.SetIterationTime(film);
    state.counters = {{"encoder_s", encoder}, {"ratio", film / encoder}};
  }
}

void once(benchmark::internal::Benchmark* benchmark) { benchmark->Unit(benchmark::kSecond)->Iterations(1); }

BENCHMARK_CAPTURE(film_against_encoder, diving, "")->Apply(once)->UseManualTime();
BENCHMARK_CAPTURE(film_against_encoder, turning, "rotation: 45")->Apply(once)->UseManualTime();
BENCHMARK_CAPTURE(film_against_encoder, cycling, "offset: 1")->Apply(once)->UseManualTime();

}  // namespace
}  // namespace mandelreel::testing
