// Whole stills and videos are timed by the clock on all cores, with their reference orbits.

#include <benchmark/benchmark.h>

#include "base/threads/parallel.h"
#include "jobs/export/render_job.h"
#include "render/output/frame_renderer.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

Film gallery(const char* name, const std::vector<std::string>& settings = {}) {
  return read_scene(Path(SOURCE_FOLDER) / "scenes" / name, overrides_of(settings));
}

/// A gallery dive's destination, some way down.
View on_the_way(const char* name, double share) {
  const View end = gallery(name).shot(0).keyframes.back().view;
  return {end.centre, floatexp_exp2(log2(end.zoom) * share), 0};
}

void kernel(benchmark::State& state, const char* name, double share, Channels extras) {
  const View view = on_the_way(name, share);
  const Lattice lattice{{}, view.centre, view.height() * Complex{1.0 / 360, 0}, {-127.5, -127.5}, 10'000'000};
  const Reference reference({}, {view.centre, view.height() * 0.5, lattice.limit}, extras, {});
  const auto samples = std::make_unique<Samples>(basic_channels | extras);
  for ([[maybe_unused]] auto round : state) {
    for (std::int64_t i = 0; i < 16; ++i)
      iterate(lattice, &reference, {i % 4 * tile_side, i / 4 * tile_side}, *samples);
  }
  state.SetItemsProcessed(state.iterations() * 16 * std::int64_t{tile_area});
}

void orbit(benchmark::State& state, const char* name) {
  const View view = on_the_way(name, 1);
  std::size_t steps = 0;
  for ([[maybe_unused]] auto round : state)
    steps += critical_orbit({}, {view.centre, view.height(), max_orbit_length}, {}).last();
  state.SetItemsProcessed(static_cast<std::int64_t>(steps));
}

/// An orbit that creeps for 30 million steps, with its table. Its argument is how many are not compressed.
void long_orbit(benchmark::State& state) {
  ReferenceBounds reach{point("0.25000000000001", "0"), FloatExp(1e-30), 100'000'000};
  reach.uncompressed = static_cast<std::size_t>(state.range(0));
  for ([[maybe_unused]] auto round : state) {
    const Reference reference({}, reach, {}, {});
    const std::size_t steps = reference.as<AnalyticReference>().critical.last();
    state.counters["bytes_a_step"] = static_cast<double>(reference.bytes()) / static_cast<double>(steps);
    state.SetItemsProcessed(static_cast<std::int64_t>(steps));
  }
}

void time_counts(benchmark::State& state, const View& view, std::uint64_t limit, int threads) {
  const Size size{1280, 720};
  Shot scene = shot_of("keyframes: [{}]");
  scene.keyframes[0].view = view;
  scene.fractal.iterations = limit;
  const auto count = [&] {
    ReferenceCache references;
    const ShotPlan plan(scene, {.most = SurveyDetail::none, .counts_only = true}, references, {});
    FrameRenderer(references, {}).raw_values(plan.still({0, size, 1}), [](std::span<const double> row) {
      benchmark::DoNotOptimize(row.data());
    });
    state.counters["orbit_ms"] = references.seconds() * 1000;
  };
  for ([[maybe_unused]] auto round : state) with_threads(threads, count);
}

/// Its argument is the number of threads.
void still(benchmark::State& state, const char* name, double share) {
  time_counts(state, on_the_way(name, share), 10'000'000, static_cast<int>(state.range(0)));
}

/// A view half filled by a small copy at about 1e50. Its argument is the limit.
void interior(benchmark::State& state) {
  const View around = on_the_way("dive-1e100.yaml", 0.258);
  View view = copy_near(around.centre + around.height() * Complex{0.1, 0.1}, around.height() * 0.02);
  view.zoom = view.zoom * 3.4;
  state.SetLabel("zoom " + zoom_text(view.zoom, 2));
  time_counts(state, view, static_cast<std::uint64_t>(state.range(0)), 0);
}

void video(benchmark::State& state, const char* size) {
  const Film scene = gallery("first-dive.yaml", {std::string("video.size=") + size});
  const Path output = std::filesystem::temp_directory_path() / "mandelreel-bench.mp4";
  for ([[maybe_unused]] auto round : state)
    state.counters["samples"] = static_cast<double>(render_video(scene, {.output = output}, {}).samples);
  state.SetItemsProcessed(state.iterations() * scene.frame_count());
  std::filesystem::remove(output);
}

void in_milliseconds(benchmark::internal::Benchmark* benchmark) {
  benchmark->Unit(benchmark::kMillisecond)->UseRealTime();
}
void by_threads(benchmark::internal::Benchmark* benchmark) {
  benchmark->Apply(in_milliseconds)->ArgName("threads")->Arg(1)->Arg(2);
}

BENCHMARK_CAPTURE(kernel, doubles, "dive-1e100.yaml", 0.05, Channels())->Apply(in_milliseconds);
BENCHMARK_CAPTURE(kernel, perturbed, "dive-1e100.yaml", 0.6, Channels())->Apply(in_milliseconds);
BENCHMARK_CAPTURE(kernel, rescaled, "dive-1e1000.yaml", 0.6, Channels())->Apply(in_milliseconds);
BENCHMARK_CAPTURE(kernel, stripes, "dive-1e100.yaml", 0.6, Channel::stripe_average)->Apply(in_milliseconds);
BENCHMARK_CAPTURE(kernel, whole, "dive-1e100.yaml", 0.6, Channel::whole_count)->Apply(in_milliseconds);
BENCHMARK_CAPTURE(kernel, trap, "dive-1e100.yaml", 0.6, Channel::cross_trap)->Apply(in_milliseconds);
BENCHMARK_CAPTURE(orbit, 1e100, "dive-1e100.yaml")->Apply(in_milliseconds);
BENCHMARK_CAPTURE(orbit, 1e1000, "dive-1e1000.yaml")->Apply(in_milliseconds);
BENCHMARK(long_orbit)->Apply(in_milliseconds)->ArgName("uncompressed")->Arg(1 << 25)->Arg(256)->Iterations(1);
BENCHMARK_CAPTURE(still, 1e15, "dive-1e100.yaml", 0.15)->Apply(by_threads);
BENCHMARK_CAPTURE(still, 1e90, "dive-1e100.yaml", 0.9)->Apply(by_threads);
BENCHMARK_CAPTURE(still, 1e100, "dive-1e100.yaml", 1)->Apply(by_threads);
BENCHMARK_CAPTURE(still, 1e900, "dive-1e1000.yaml", 0.9)->Apply(by_threads);
BENCHMARK(interior)->Apply(in_milliseconds)->ArgName("limit")->Arg(1'000'000)->Arg(10'000'000);
BENCHMARK_CAPTURE(video, 360p, "360p")->Apply(in_milliseconds)->Iterations(1);

}  // namespace
}  // namespace mandelreel::testing
