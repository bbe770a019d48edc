// Written formulas against the built-in ones that draw the same pictures. Each has a term too small to move a sample,
// so that no built-in kernel can stand for it.

#include <benchmark/benchmark.h>

#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "director/compose/dive.h"
#include "render/output/frame_renderer.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

Shot still_of(const std::string& fractal) {
  return shot_of("fractal: {iterations: 30000, " + fractal + "}\nkeyframes: [{}]");
}

/// The lesser time of two for a 960×540 picture's counts on one thread, with its reference orbit.
double seconds_for_counts(Shot scene, const View& view) {
  scene.keyframes[0].view = view;
  double least = HUGE_VAL;
  for (int run = 0; run < 2; ++run) {
    with_threads(1, [&] {
      const Stopwatch watch;
      ReferenceCache references;
      const ShotPlan plan(scene, {.most = SurveyDetail::none, .counts_only = true}, references, {});
      FrameRenderer(references, {}).raw_values(plan.still({0, {960, 540}, 1}), [](std::span<const double> row) {
        benchmark::DoNotOptimize(row.data());
      });
      least = std::min(least, watch.seconds());
    });
  }
  return least;
}

/// The ratios of the times at the landmarks of a dive to 1e30 that the director finds in the built-in formula.
void written_over_built_in(benchmark::State& state, const char* written, const char* built_in) {
  const Shot usual = still_of(built_in);
  const Shot typed = still_of(std::string("parameters: {k: 1e-200}, formula: ") + written);
  const Dive dive = found_dive({FloatExp(1e30), 2, {}, usual.fractal.formula()}, {}, {});
  std::vector<View> views;
  for (const Waypoint& each : dive.waypoints)
    views.push_back({each.centre, FloatExp(4) / each.height, 0, each.stretch});
  if (views.empty()) views.push_back({dive.place.centre, dive.place.zoom.float_exp()});
  for ([[maybe_unused]] auto round : state) {
    double sum_of_logs = 0;
    double worst = 0;
    for (const View& view : views) {
      const double ratio = seconds_for_counts(typed, view) / seconds_for_counts(usual, view);
      sum_of_logs += std::log(ratio);
      worst = std::max(worst, ratio);
    }
    state.counters["mean"] = std::exp(sum_of_logs / static_cast<double>(views.size()));
    state.counters["worst"] = worst;
  }
}

BENCHMARK_CAPTURE(written_over_built_in, cubic, "z^3 + c + k*z^4", "power: 3")->Iterations(1);
BENCHMARK_CAPTURE(written_over_built_in, quartic, "z^4 + c + k*z^5", "power: 4")->Iterations(1);
BENCHMARK_CAPTURE(written_over_built_in, rational, "z^2/(1 + k*z) + c", "power: 2")->Iterations(1);
BENCHMARK_CAPTURE(written_over_built_in, folded, "abs(z)^2 + c + k*z^3", "formula: burning-ship")->Iterations(1);
BENCHMARK_CAPTURE(written_over_built_in, previous, "z^2 + c + k*previous", "power: 2")->Iterations(1);
BENCHMARK_CAPTURE(written_over_built_in, transcendental, "z^2 + c + k*sin(z/4)", "power: 2")->Iterations(1);

}  // namespace
}  // namespace mandelreel::testing
