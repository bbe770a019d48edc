#include "jobs/info/forecast.h"

#include "base/deadline.h"
#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "fractal/buddhabrot/density.h"
#include "io/video/encoder_timing.h"
#include "jobs/export/warnings.h"
#include "render/output/memory_budget.h"
#include "render/plan/workload.h"

namespace mandelreel {
namespace {

constexpr double probing_seconds = 1.2;
/// The tiles that are timed, in rounds until they have taken `trial_seconds`.
constexpr std::size_t tiles_in_a_round = 32;
constexpr int most_rounds = 32;
constexpr double trial_seconds = 0.45;

// Fitted to whole renders of the gallery, in units of what `time_encoder` gives for a pixel.
constexpr double ordinary_iterating = 2;  ///< A sample's, where there was no time to try.
constexpr double colouring_a_sample = 0.4;
constexpr double drawing_and_encoding = 0.75;
constexpr double blurring = 0.3;
constexpr double handling_a_frame = 15'000;
/// In samples: how far tiles stick out beyond a picture, which tells on a small one.
constexpr double tile_margin = 22;
constexpr double start_up_seconds = 0.15;

/// The `i`th of a sequence that fills 0 to 1 evenly, however far it is taken.
double spread(std::size_t i, double irrational) { return std::fmod(0.5 + static_cast<double>(i) * irrational, 1); }

/// Processor seconds for each sample. Tiles are picked from frames by how many samples those add.
std::optional<double> time_tiles(const Plan& plan, const Workload& workload, ReferenceCache& references,
                                 Cancel cancel) {
  std::mutex counting;
  double seconds = 0;
  double samples = 0;
  const Stopwatch watch;
  for (int round = 0; round < most_rounds && watch.seconds() < trial_seconds && !cancel.requested(); ++round) {
    try {
      in_parallel(tiles_in_a_round, [&](std::size_t task) {
        const std::size_t i = round * tiles_in_a_round + task;
        const GridLayer layer = plan.layers(workload.frame_after_samples(spread(i, std::numbers::phi))).back();
        const std::vector<TileKey> keys = layer.tiles(layer.region);
        const TileKey key =
            keys[static_cast<std::size_t>(spread(i, std::numbers::sqrt2) * static_cast<double>(keys.size()))];
        const Grid& grid = *layer.grid;
        const auto reference = grid.reference_key ? references.get(*grid.reference_key, cancel) : nullptr;
        Samples tile(grid.channels);
        const double start = thread_seconds();
        const Effort effort = iterate(grid.lattice, reference.get(), grid.request(key.x, key.y), tile, cancel);
        const std::lock_guard lock(counting);
        seconds += thread_seconds() - start;
        samples += static_cast<double>(effort.samples);
      });
    } catch (const Cancelled&) {
      break;
    }
  }
  return samples > 0 ? std::optional(seconds / samples) : std::nullopt;
}

/// The same for the Buddhabrot, from a small picture of the middle frame.
double time_orbits(const Plan& plan, Cancel cancel) {
  const Size size = plan.scene().video.size;
  DensityRequest request = plan.frame(plan.scene().frame_count() / 2).buddhabrot.value();
  constexpr double tried_visits = 3e6;
  const double share = std::min(1.0, tried_visits / request.visits);
  request.visits *= share;
  request.to_plane = {request.to_plane.x * (size.width / 256.0), request.to_plane.y * (size.height / 256.0)};
  request.width = request.height = 256;
  const Stopwatch watch;
  const Density density(request, cancel);
  return watch.seconds() * thread_count() / share / (size.area() * plan.direct_density() * plan.direct_density());
}

/// Its share of the frames, judged from a few.
double blurred_share(const Plan& plan) {
  constexpr int looks = 32;
  int blurred = 0;
  for (int i = 0; i < looks; ++i)
    blurred +=
        PostChain().need_whole_picture(plan.frame(plan.scene().frame_count() * (2 * i + 1) / (2 * looks))) ? 1 : 0;
  return static_cast<double>(blurred) / looks;
}

void fill_in(const Plan& plan, ReferenceCache& references, std::optional<Cancel> trying, Forecast& ahead) {
  const Scene& scene = plan.scene();
  const Workload workload(plan);
  ahead.samples = workload.samples();
  ahead.limit = plan.survey().limit(HUGE_VAL);
  const std::optional<double> tried = !trying                    ? std::nullopt
                                      : scene.fractal.buddhabrot ? time_orbits(plan, *trying)
                                                                 : time_tiles(plan, workload, references, *trying);
  ahead.probed = tried.has_value();

  const double unit = time_encoder();
  const Size size = scene.video.size;
  const double samples = ahead.samples * std::pow(1 + tile_margin / size.short_side(), 2);
  const double frame = handling_a_frame + size.area() * (drawing_and_encoding + blurring * blurred_share(plan));
  const double work = samples * (tried.value_or(ordinary_iterating * unit) + colouring_a_sample * unit) +
                      static_cast<double>(scene.frame_count()) * frame * unit;
  ahead.seconds = start_up_seconds + references.seconds() + work / thread_count();
  const MemoryBudget budget(scene, scene.channels(), PixelFormat::yuv420, h264_cost, thread_count(), std::nullopt);
  ahead.bytes = static_cast<double>(budget.fixed + budget.tiles + references.bytes());
}

}  // namespace

Forecast forecast(const Scene& scene) {
  Forecast ahead;
  ReferenceCache references;
  const Deadline deadline(probing_seconds);
  const Control control{.cancel = deadline.cancel(),
                        .notify = [&](const std::string& warning) { ahead.warnings.push_back(warning); }};
  warn_of_flashing(scene, control.notify);
  const Plan bare(scene, {.most = SurveyDetail::none}, references, {});
  try {
    warn_of_empty_view(bare, references, control);
    // Only a seam needs the scene's colours.
    const Plan plan(scene,
                    {.least = SurveyDetail::sketch,
                     .most = scene.video.loop == Loop::wrap ? SurveyDetail::full : SurveyDetail::sketch},
                    references, control);
    warn_of_seam(plan, references, control);
    fill_in(plan, references, control.cancel, ahead);
  } catch (const Cancelled&) {
    fill_in(bare, references, std::nullopt, ahead);
  }
  return ahead;
}

}  // namespace mandelreel
