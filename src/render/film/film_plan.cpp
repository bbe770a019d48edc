#include "render/film/film_plan.h"

#include "render/post/post_processed_source.h"
#include "render/source/dissolve_source.h"

namespace mandelreel {

FilmPlan::PlannedShot::PlannedShot(Shot shot, const PlanOptions& options, ReferenceCache& references,
                                   SpriteCache& sprites, const Control& control)
    : plan(std::move(shot), options, references, control) {
  // Counts and estimates show no annotations.
  if (!options.counts_only && options.most == SurveyDetail::full) annotator.emplace(plan, sprites, control);
}

FilmPlan::FilmPlan(Film film, const PlanOptions& options, ReferenceCache& references, const Control& control,
                   const PlanScope& scope)
    : film_(std::move(film)),
      sprites_(std::make_unique<SpriteCache>(most_panels_shown(film_.shots))),
      shots_(film_.shots.size()) {
  const OnScreen only = on_screen(film_.playback().time_at(scope.only_seconds.value_or(0)));
  for (std::size_t i = 0; i < shots_.size(); ++i) {
    if (scope.only_seconds && i != only.latest.shot && i != only.leaving.value_or(only.latest).shot) continue;
    PlanOptions own = options;
    if (!scope.surveys.empty()) own.survey = scope.surveys.at(i);
    Control watched = control;
    watched.progress = [&](Progress progress) {
      progress.fraction = (static_cast<double>(i) + progress.fraction) / static_cast<double>(shots_.size());
      control.progress(progress);
    };
    shots_[i] = std::make_unique<const PlannedShot>(film_.shot(i), own, references, *sprites_, watched);
  }
}

Surveys FilmPlan::surveys() const {
  Surveys all;
  for (const auto& each : shots_) all.push_back(each->plan.shared_survey());
  return all;
}

bool FilmPlan::uses_symmetry() const {
  return std::ranges::any_of(shots_, [](const auto& each) { return each->plan.uses_symmetry(); });
}

FilmPlan::OnScreen FilmPlan::on_screen(double time) const {
  const std::size_t number = film_.shot_at(time);
  const Shot& latest = film_.shots[number];
  const double own_time = std::max(0.0, time - latest.start);
  // The slack keeps a frame on the end of a dissolve from paying for it.
  if (own_time > latest.dissolve - 1e-7) return {{number, own_time}, std::nullopt};
  return {{number, own_time},
          Showing{number - 1, time - film_.shots[number - 1].start},
          ramp(0, latest.dissolve, own_time)};
}

FilmPlan::Showing FilmPlan::main_shot(double time) const {
  const OnScreen shown = on_screen(time);
  return film_.main_shot_at(time) == shown.latest.shot ? shown.latest : shown.leaving.value_or(shown.latest);
}

Moment FilmPlan::moment_at(double time) const {
  const Showing shown = main_shot(time);
  return shot(shown.shot).timeline().at(shown.time);
}

FrameSpec FilmPlan::compose(double time, double seconds,
                            const std::function<FrameSpec(const ShotPlan&, double)>& describe) const {
  const auto frame_of = [&](const Showing& shown) {
    const PlannedShot& planned = *shots_[shown.shot];
    FrameSpec spec = describe(planned.plan, shown.time);
    if (spec.text.area.width > 0)
      std::tie(spec.text.captions, spec.text.seconds) = std::tie(film_.video.captions, seconds);
    if (planned.annotator) spec.marks = planned.annotator->marks(spec.moment, spec.size);
    return spec;
  };
  const OnScreen shown = on_screen(time);
  FrameSpec latest = frame_of(shown.latest);
  if (!shown.leaving) return latest;
  // Each side has its own glow, blur and text, and the mixture has none.
  FrameSpec mixed{.moment = moment_at(time),
                  .size = latest.size,
                  .hdr = latest.hdr,
                  .wraps = latest.wraps,
                  .dithered = latest.dithered};
  mixed.moment.glow = 0;
  mixed.moment.brightness = 1;
  FrameSpec leaving = frame_of(*shown.leaving);
  if (latest.matte) {
    FrameSpec matte = mixed;
    matte.source = dissolve(post_processed_source(leaving.finished_matte()),
                            post_processed_source(latest.finished_matte()), shown.share, mixed.size);
    mixed.matte = std::make_shared<const FrameSpec>(std::move(matte));
  }
  mixed.source = dissolve(post_processed_source(std::move(leaving)), post_processed_source(std::move(latest)),
                          shown.share, mixed.size);
  return mixed;
}

FrameSpec FilmPlan::frame(std::int64_t frame) const {
  const double seconds = static_cast<double>(frame) / film_.video.fps.value();
  FrameSpec spec = compose(film_.playback().time_of_frame(frame), seconds,
                           [&](const ShotPlan& plan, double time) { return plan.frame_at(time, seconds); });
  spec.gain = film_.gain_of_frame(frame);
  return spec;
}

FrameSpec FilmPlan::still(const StillRequest& request) const {
  return compose(film_.playback().time_at(request.seconds), request.seconds, [&](const ShotPlan& plan, double time) {
    StillRequest own = request;
    own.seconds = time;
    return plan.still(own);
  });
}

std::shared_ptr<const ImageSource> FilmPlan::uncoloured_source(std::int64_t frame) const {
  const auto source_of = [&](const Showing& shown) { return shot(shown.shot).uncoloured_source(shown.time); };
  const OnScreen shown = on_screen(film_.playback().time_of_frame(frame));
  return shown.leaving ? dissolve(source_of(*shown.leaving), source_of(shown.latest), shown.share, film_.video.size)
                       : source_of(shown.latest);
}

double FilmPlan::new_samples(std::int64_t frame) const {
  const double before = film_.playback().time_of_frame(std::max<std::int64_t>(frame - 1, 0));
  const auto samples_of = [&](const Showing& shown) {
    return shot(shown.shot).new_samples(shown.time, before - film_.shots[shown.shot].start);
  };
  const OnScreen shown = on_screen(film_.playback().time_of_frame(frame));
  return samples_of(shown.latest) + (shown.leaving ? samples_of(*shown.leaving) : 0) +
         (film_.shot_at(before) != shown.latest.shot ? first_samples() : 0);
}

double FilmPlan::first_samples() const {
  return film_.video.size.area() * shot(0).direct_density() * shot(0).direct_density();
}

double FilmPlan::steps(std::int64_t frame) const {
  const double time = film_.playback().time_of_frame(frame);
  const Moment moment = moment_at(time);
  return shot(main_shot(time).shot).survey().steps(moment.leg, moment.progress);
}

}  // namespace mandelreel
