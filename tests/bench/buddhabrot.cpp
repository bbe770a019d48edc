// Time to equal noise. Noise is the difference between two runs with other seeds, and its square falls as 1 / time.

#include <benchmark/benchmark.h>

#include "base/stopwatch.h"
#include "fractal/buddhabrot/density.h"
#include "support/plain_buddhabrot.h"

namespace mandelreel::testing {
namespace {

struct Cost {
  double seconds;
  double variance;  ///< Over the square of the mean.
};

Cost cost_of(DensityRequest request, const std::function<std::vector<float>(const DensityRequest&)>& count) {
  const Stopwatch watch;
  const std::vector<float> first = count(request);
  ++request.seed;
  const std::vector<float> second = count(request);
  double squares = 0;
  double sum = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    squares += std::pow(first[i] - second[i], 2) / 2;
    sum += (first[i] + second[i]) / 2;
  }
  return {watch.seconds() / 2, squares * static_cast<double>(first.size()) / (sum * sum)};
}

void buddhabrot(benchmark::State& state, Complex centre, double zoom) {
  constexpr int side = 512;
  const DensityRequest request = upright_view(centre, zoom, side, {5000, 500, 50}, 48.0 * side * side);
  for ([[maybe_unused]] auto round : state) {
    const Cost ours = cost_of(request, [](const DensityRequest& each) { return Density(each, {}).values; });
    const Cost plain = cost_of(request, [](const DensityRequest& each) { return plain_density(each, 30'000'000); });
    state.SetIterationTime(ours.seconds);
    state.counters["noise"] = std::sqrt(ours.variance);
    state.counters["times_plain"] = plain.seconds * plain.variance / (ours.seconds * ours.variance);
  }
}

BENCHMARK_CAPTURE(buddhabrot, home, Complex{-0.5, 0}, 1)->UseManualTime()->Iterations(1)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(buddhabrot, zoom_100, Complex{-0.16, 0.66}, 100)
    ->UseManualTime()
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(buddhabrot, zoom_1000, Complex{-0.16, 0.66}, 1000)
    ->UseManualTime()
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace mandelreel::testing
