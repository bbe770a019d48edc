#include "jobs/info/forecast.h"

#include "base/deadline.h"
#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "io/video/encoder_timing.h"
#include "jobs/export/warnings.h"
#include "render/film/workload.h"
#include "render/output/memory_budget.h"

namespace mandelreel {
namespace {

constexpr double survey_seconds = 1.8;
/// A trial times a small share of a frame's samples. Trials are made in rounds, until they have taken `trial_seconds`.
constexpr std::size_t trials_in_a_round = 32;
constexpr double trial_seconds = 0.45;
/// A long dive spends much of its time in a few rare tiles, which only more trials find. The further trials may take
/// this share of the time that the render will spend iterating.
constexpr double share_for_trials = 0.01;
constexpr double most_trial_seconds = 4;

// These costs are fitted to whole renders of the gallery, in units of the time that `time_encoder` gives for a pixel.
/// The cost of iterating a sample, if there was no time for trials.
constexpr double ordinary_iterating = 2;
constexpr double colouring_a_sample = 0.4;
constexpr double drawing_and_encoding = 0.75;
constexpr double blurring = 0.3;
constexpr double handling_a_frame = 15'000;
/// How far tiles reach beyond a picture, in samples. This matters for a small picture.
constexpr double tile_margin = 22;
constexpr double start_up_seconds = 0.15;

/// The `i`th of a sequence that fills 0 to 1 evenly, however far it is taken.
double spread(std::size_t i, double irrational) { return std::fmod(0.5 + static_cast<double>(i) * irrational, 1); }

/// Times tiles of the film. Frames are picked for trials by how many samples they add.
class SampleTimer {
 public:
  SampleTimer(const FilmPlan& plan, const Workload& workload, ReferenceCache& references)
      : plan_(plan), workload_(workload), references_(references) {}

  /// Goes on for about `seconds`, or until it has made `multiple` times the usual number of trials.
  void run(double seconds, std::size_t multiple, Cancel cancel) {
    std::size_t most = 0;
    for (std::size_t i = 0; i < plan_.film().shots.size(); ++i)
      most = std::max(most, multiple * source_kind(plan_.shot(i).shot()).most_trials);
    const Stopwatch watch;
    try {
      while (done_ < most && watch.seconds() < seconds && !cancel.requested()) {
        const std::size_t count = std::min(trials_in_a_round, most - done_);
        in_parallel(count, [&](std::size_t task) { make_trial(done_ + task, cancel); });
        done_ += count;
      }
    } catch (const Cancelled&) {
      // The trials that were finished still count.
    }
  }

  [[nodiscard]] bool has_tried() const { return total_.samples > 0; }
  /// Processor seconds for each sample.
  [[nodiscard]] double seconds_each() const { return total_.seconds / total_.samples; }

 private:
  void make_trial(std::size_t i, Cancel cancel) {
    const Trial trial = plan_.uncoloured_source(workload_.frame_after_samples(spread(i, std::numbers::phi)))
                            ->trial(spread(i, std::numbers::sqrt2), references_, cancel);
    const std::lock_guard lock(counting_);
    total_ = {total_.seconds + trial.seconds, total_.samples + trial.samples};
  }

  const FilmPlan& plan_;
  const Workload& workload_;
  ReferenceCache& references_;
  std::size_t done_ = 0;
  std::mutex counting_;
  Trial total_;
};

/// Processor seconds for each sample.
std::optional<double> time_samples(const FilmPlan& plan, const Workload& workload, ReferenceCache& references,
                                   Cancel cancel) {
  SampleTimer timer(plan, workload, references);
  timer.run(trial_seconds, 1, cancel);
  if (!timer.has_tried()) return std::nullopt;
  const double iterating = timer.seconds_each() * workload.samples() / thread_count();
  if (const double more = std::min(iterating * share_for_trials, most_trial_seconds); more > trial_seconds) {
    const Deadline deadline(more);
    timer.run(more, 4, deadline.cancel());
  }
  return timer.seconds_each();
}

/// The cost of drawing and encoding a frame, in units of the time that `time_encoder` gives for a pixel.
double frame_cost(const FrameSpec& frame, Size size) {
  const DrawCost extra = frame.source->cost();
  const double each_pixel =
      drawing_and_encoding + (PostChain().need_whole_picture(frame) ? blurring : 0) + extra.per_pixel;
  return handling_a_frame + extra.per_frame + size.area() * each_pixel;
}

/// The mean of `frame_cost` over a few evenly spaced frames.
double mean_frame_cost(const FilmPlan& plan) {
  constexpr int looks = 32;
  const Film& film = plan.film();
  double sum = 0;
  for (int i = 0; i < looks; ++i)
    sum += frame_cost(plan.frame(film.frame_count() * (2 * i + 1) / (2 * looks)), film.video.size);
  return sum / looks;
}

void fill_in(const FilmPlan& plan, ReferenceCache& references, std::optional<Cancel> trying, Forecast& ahead) {
  const Film& film = plan.film();
  const Workload workload(plan);
  ahead.samples = workload.samples();
  for (const auto& survey : plan.surveys()) ahead.limit = std::max(ahead.limit, survey->limit(HUGE_VAL));
  const std::optional<double> tried = trying ? time_samples(plan, workload, references, *trying) : std::nullopt;
  ahead.surveyed = tried.has_value();

  const double unit = time_encoder();
  const Size size = film.video.size;
  const double samples = ahead.samples * std::pow(1 + tile_margin / size.short_side(), 2);
  const double work = samples * (tried.value_or(ordinary_iterating * unit) + colouring_a_sample * unit) +
                      static_cast<double>(film.frame_count()) * mean_frame_cost(plan) * unit;
  ahead.seconds = start_up_seconds + references.seconds() + work / thread_count();
  const MemoryBudget budget(film, film.channels(), PixelFormat::yuv420, h264_cost, thread_count(), std::nullopt,
                            {references.bytes()});
  ahead.bytes = static_cast<double>(budget.fixed + budget.tiles);
}

}  // namespace

Forecast forecast(const Film& film) {
  Forecast ahead;
  ReferenceCache references;
  const Deadline deadline(survey_seconds);
  const Control control{.cancel = deadline.cancel(),
                        .notify = [&](const std::string& warning) { ahead.warnings.push_back(warning); }};
  warn_of_flashing(film, control.notify);
  const FilmPlan bare(film, {.most = SurveyDetail::none}, references, {});
  try {
    warn_of_empty_view(bare, references, control);
    // Only a seam needs the scene's colours.
    const FilmPlan plan(film,
                        {.least = SurveyDetail::sketch,
                         .most = film.video.loop == Loop::wrap ? SurveyDetail::full : SurveyDetail::sketch,
                         .symmetry = true},
                        references, control);
    warn_of_seam(plan, references, control);
    fill_in(plan, references, control.cancel, ahead);
  } catch (const Cancelled&) {
    fill_in(bare, references, std::nullopt, ahead);
  }
  return ahead;
}

}  // namespace mandelreel
