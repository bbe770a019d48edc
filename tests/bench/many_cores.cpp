// How four kinds of film gain from more threads: measured on the cores that there are, and bounded by the task graph
// for more.

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "base/platform/memory.h"
#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "jobs/export/render_job.h"
#include "support/support.h"
#include "support/task_graph.h"

namespace mandelreel::testing {
namespace {

constexpr const char* spirals =
    "[0.232489818520831635628444336371895324452728, 0.534386416918979997336312068298218185824683]";
/// Lethal Weapon, a location of rust-fractal's collection.
constexpr const char* slow_place =
    "[-0.645634809058214651209633108916056983079898753741306, 0.3579298629440811751128697210401973900625571036003455]";

/// The keyframes of a dive by a factor of 8 from a zoom of 10^decades.
std::string dive(const char* centre, int decades, int seconds, const char* more = "") {
  return fmt::format("keyframes: [{{centre: {0}, zoom: 1e{1}, ease: linear, {2}}}, {{time: {3}, zoom: 8e{1}}}]", centre,
                     decades, more, seconds);
}

/// Shots that each dissolve into the next for half of their time.
std::string dissolving_shots() {
  std::string text = fmt::format("shots:\n  - {{{}}}\n", dive(spirals, 15, 3));
  for (const int decades : {5, 20}) text += fmt::format("  - {{dissolve: 1.5, {}}}\n", dive(spirals, decades, 3));
  return text;
}

/// Renders six seconds at 720p and 30 fps.
EncoderThreads render_six_seconds(const std::string& scene) {
  keep_freed_memory();
  const Path output = std::filesystem::temp_directory_path() / "mandelreel-bench.mp4";
  const RenderReport report = render_video(film_of("video: {size: 720p, fps: 30}\n" + scene), {.output = output}, {});
  std::filesystem::remove(output);
  return report.encoder_threads;
}

/// Renders on 1, 2, 4, … threads, and last on all the cores.
void speed_up(benchmark::State& state, const std::string& scene) {
  for ([[maybe_unused]] auto round : state) {
    const int cores = thread_count();
    double alone = 0;
    for (int threads = 1; threads < 2 * cores; threads *= 2) {
      const Stopwatch watch;
      with_threads(std::min(threads, cores), [&] { render_six_seconds(scene); });
      if (threads == 1) state.counters["one_thread_s"] = alone = watch.seconds();
      if (threads > 1) state.counters[fmt::format("on_{:03}", std::min(threads, cores))] = alone / watch.seconds();
    }
  }
}

/// The graph is the one that is built for so many threads, whatever the cores. What x264's own threads do is no task of
/// ours. It is taken to spread evenly over them.
void task_graph(benchmark::State& state, const std::string& scene) {
  for ([[maybe_unused]] auto round : state) {
    EncoderThreads encoder_threads;
    TaskGraphCost cost{.critical_path = HUGE_VAL};
    // So many threads on few cores disturb each other, which only ever lengthens a path.
    for (int turn = 0; turn < 2; ++turn) {
      with_threads(static_cast<int>(state.range(0)), [&] {
        const TaskGraphCost measured = measure_task_graph([&] { encoder_threads = render_six_seconds(scene); });
        if (measured.critical_path < cost.critical_path) cost = measured;
      });
    }
    const double path =
        std::max(cost.critical_path, cost.other_threads / (encoder_threads.encoders * encoder_threads.threads));
    state.counters = {{"encoders", encoder_threads.encoders},
                      {"tasks_path_s", cost.critical_path},
                      {"work_s", cost.work + cost.other_threads},
                      {"path_s", path},
                      {"ratio", (cost.work + cost.other_threads) / path}};
  }
}

void one_run(benchmark::internal::Benchmark* benchmark) { benchmark->Unit(benchmark::kSecond)->Iterations(1); }
void for_many_threads(benchmark::internal::Benchmark* benchmark) {
  benchmark->Apply(one_run)->ArgName("threads")->Arg(8)->Arg(32);
}

constexpr const char* flying = "tilt: 55, shadows: 0.7, fog: 0.5";

BENCHMARK_CAPTURE(speed_up, flat, dive(spirals, 15, 6))->Apply(one_run);
BENCHMARK_CAPTURE(speed_up, slow, dive(slow_place, 32, 6))->Apply(one_run);
BENCHMARK_CAPTURE(speed_up, flight, dive(spirals, 15, 6, flying))->Apply(one_run);
BENCHMARK_CAPTURE(speed_up, dissolves, dissolving_shots())->Apply(one_run);
BENCHMARK_CAPTURE(task_graph, flat, dive(spirals, 15, 6))->Apply(for_many_threads);
BENCHMARK_CAPTURE(task_graph, slow, dive(slow_place, 32, 6))->Apply(for_many_threads);
BENCHMARK_CAPTURE(task_graph, flight, dive(spirals, 15, 6, flying))->Apply(for_many_threads);
BENCHMARK_CAPTURE(task_graph, dissolves, dissolving_shots())->Apply(for_many_threads);

}  // namespace
}  // namespace mandelreel::testing
