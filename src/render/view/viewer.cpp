#include "render/view/viewer.h"

#include <fmt/format.h>

#include "scene/format/buddhabrot_rules.h"
#include "scene/format/writer.h"

namespace mandelreel {
namespace {

/// A reference orbit made while exploring serves views down to this share of the present height, since the user is
/// likely to zoom in next.
constexpr double depth_in_hand = 0x1p-16;

/// Bytes of tiles for each viewport: enough for every pass of a large window.
constexpr std::size_t viewport_memory = std::size_t{1} << 30;

/// Whether a transfer, the function from count to palette position, spreads a fair share of the palette over a view.
bool suits(const Transfer& transfer, const CoarseView& coarse) {
  const double turns = transfer.at(coarse.quantile(0.9)) - transfer.at(coarse.quantile(0.05));
  return coarse.counts.empty() || (turns > 0.3 && turns < 4);
}

Shot in_look(Shot shot, const Look& look) {
  const Colouring colouring = look.colouring();
  for (Keyframe& key : shot.keyframes) key.colouring = key.colouring.in_look(colouring);
  return shot;
}

/// Where text goes in a picture that has the video's frame in its middle.
Rect text_area(const Video& video, Size picture) {
  const double scale = std::min(1.0 * picture.width / video.size.width, 1.0 * picture.height / video.size.height);
  const Size frame{std::max(1, static_cast<int>(video.size.width * scale)),
                   std::max(1, static_cast<int>(video.size.height * scale))};
  return {(picture.width - frame.width) / 2, (picture.height - frame.height) / 2, frame.width, frame.height};
}

std::string samples_key_of(const Shot& shot, const Moment& moment) {
  const View& view = moment.view;
  const Fractal& fractal = shot.fractal;
  return fmt::format("{} {} {} {} {} {} {} {} {} {}", point_text(view.centre), zoom_text(view.zoom), view.rotation,
                     view.stretch.factor, view.stretch.angle, ReferenceKey(moment.formula, {}, {}).id,
                     fractal.iterations.value_or(0), fractal.least_iterations, shot.video.antialias,
                     shot.clears_dust());
}

}  // namespace

std::shared_ptr<const FilmPlan> Viewer::plan_for(const std::shared_ptr<const Shot>& shot, Cancel cancel) {
  std::unique_lock lock(planning_, std::defer_lock);
  // By the system's clock, since Clang 14's ThreadSanitizer does not see a lock that is taken by the steady one.
  while (!lock.try_lock_until(std::chrono::system_clock::now() + std::chrono::milliseconds(20))) cancel.check();
  if (shot == planned_shot_) return plan_;
  const bool keeps_survey = plan_ && same_survey(*planned_shot_, *shot);
  const PlanOptions options{.least = SurveyDetail::full,
                            .survey = keeps_survey ? plan_->shot(0).shared_survey() : nullptr};
  plan_ = std::make_shared<const FilmPlan>(Film::of(*shot), options, references_, Control{cancel});
  planned_shot_ = shot;
  return plan_;
}

std::shared_ptr<const ReferenceKey> Viewer::reference_key_for(const ShotPlan& plan, const Moment& moment) {
  const std::shared_ptr<const ReferenceKey> usual = plan.reference_key(moment);
  const std::lock_guard lock(exploring_);
  if (!reference_key_ || reference_key_->carried != usual->carried ||
      reference_key_->bounds.limit != usual->bounds.limit ||
      reference_key_->bounds.stop_if_parabolic != usual->bounds.stop_if_parabolic ||
      !reference_key_->serves(moment.formula, moment.view)) {
    reference_key_ = std::make_shared<const ReferenceKey>(
        moment.formula,
        ReferenceBounds{moment.view.centre, moment.view.least_height() * depth_in_hand, usual->bounds.limit,
                        usual->bounds.stop_if_parabolic},
        usual->carried);
  }
  return reference_key_;
}

// Uses the video's own transfer where it suits the view, as it does near the camera's path. Elsewhere uses the last
// transfer that suited, so that colours do not jump with every move.
std::shared_ptr<const Transfer> Viewer::transfer_for(const ShotPlan& plan, const CoarseView& coarse) {
  const std::lock_guard lock(exploring_);
  if (suits(*plan.survey().transfer(), coarse)) return plan.survey().transfer();
  if (!transfer_ || !suits(*transfer_, coarse))
    transfer_ = std::make_shared<const Transfer>(std::span(&coarse.counts, 1));
  return transfer_;
}

Picture Viewer::picture(const std::shared_ptr<const Shot>& shot, const ViewRequest& request, Viewport& viewport,
                        Cancel cancel) {
  std::shared_ptr<const FilmPlan> film = plan_for(shot, cancel);
  if (request.look != nullptr) {
    film = std::make_shared<const FilmPlan>(Film::of(in_look(*shot, *request.look)), PlanOptions{}, references_,
                                            Control{cancel}, PlanScope{film->surveys()});
  }
  const ShotPlan* plan = &film->shot(0);
  Moment moment = plan->timeline().at(request.time);
  moment.view = request.view;
  // Exploring needs each pixel to show the point under it.
  if (!request.on_path) std::tie(moment.tilt, moment.terrain) = std::pair(0, Terrain{});
  check_explored_view(*shot, moment.view);

  if (std::string samples_key = samples_key_of(*shot, moment);
      !viewport.renderer || samples_key != viewport.samples_key) {
    viewport.renderer.emplace(references_, cancel, viewport_memory);
    viewport.samples_key = std::move(samples_key);
    viewport.channels = {};
    viewport.coarse.reset();
  }
  // Tiles keep every channel that this view has needed, and those of shading, so that switching back iterates nothing.
  viewport.channels = viewport.channels | plan->channels() | shading_needs(1, 1, 1);
  StillRequest still{.seconds = request.shot_start + request.time,
                     .size = request.size,
                     .density = request.density,
                     .text_area = request.text ? text_area(shot->video, request.size) : Rect{},
                     .moment = moment,
                     .projection = Projection::flat,
                     .channels = viewport.channels};
  if (!request.on_path && shot->fractal.capabilities().escape_times) {
    still.reference_key = reference_key_for(*plan, moment);
    if (!viewport.coarse)
      viewport.coarse =
          sample_coarsely(plan->coarse_request(moment.view, {40, 24}), *still.reference_key, references_, cancel);
    const CoarseView& coarse = viewport.coarse.value();
    still.limit = plan->timeline().limit_at(moment, coarse.limit);
    still.transfer = transfer_for(*plan, coarse);
    if (!coarse.counts.empty())
      still.ranks = std::make_shared<const Ranks>(Ranks::of(CountDistribution::of(coarse.counts)));
  }
  return viewport.renderer.value().picture(film->still(still));
}

Picture Viewer::still(const Shot& shot, Size size, Cancel cancel) {
  const ShotPlan plan(shot, {}, references_, Control{cancel});
  return FrameRenderer(references_, cancel).picture(plan.still({0, size, 2}));
}

}  // namespace mandelreel
