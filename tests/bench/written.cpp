// Written formulas against the built-in ones that draw the same pictures. Each has a term too small to move a sample,
// so that no built-in kernel can stand for it.

#include <benchmark/benchmark.h>

#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "render/output/frame_renderer.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

Shot still_of(const std::string& fractal) {
  return shot_of("fractal: {iterations: 100000, " + fractal + "}\nkeyframes: [{}]");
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

/// The ratio of the times at points of the edge at 1e4, 1e12, 1e30 and 1e80.
void written_over_built_in(benchmark::State& state, const char* written, const char* built_in) {
  const Shot usual = still_of(built_in);
  const Shot typed = still_of(std::string("parameters: {k: 1e-200}, formula: ") + written);
  for ([[maybe_unused]] auto round : state) {
    std::vector<double> ratios;
    for (const double decades : {4, 12, 30, 80}) {
      const View view = boundary_view(usual.fractal.formula(), decades, 1);
      ratios.push_back(seconds_for_counts(typed, view) / seconds_for_counts(usual, view));
    }
    state.counters["mean"] = std::pow(ratios[0] * ratios[1] * ratios[2] * ratios[3], 0.25);
    state.counters["worst"] = std::ranges::max(ratios);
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
