#include "studio/viewer.h"

#include "film/stills.h"

namespace mandelreel {
namespace {

/// A reference made while exploring also serves this much deeper, since the next move is likely inwards.
constexpr double depth_in_hand = 0x1p-16;

/// Whether two scenes would give the same survey.
bool same_path(const Scene& a, const Scene& b) {
  const auto same_key = [](const Keyframe& x, const Keyframe& y) {
    return x.view.centre == y.view.centre && x.view.zoom == y.view.zoom && x.view.stretch == y.view.stretch &&
           x.constant == y.constant && x.ease == y.ease;
  };
  return a.fractal == b.fractal && a.clears_dust() == b.clears_dust() &&
         std::ranges::equal(a.keyframes, b.keyframes, same_key);
}

/// Whether a transfer spreads a fair share of the palette over a view.
bool suits(const Transfer& transfer, const Probe& probe) {
  const double turns = transfer.at(probe.quantile(0.9)) - transfer.at(probe.quantile(0.05));
  return probe.counts.empty() || (turns > 0.3 && turns < 4);
}

}  // namespace

std::shared_ptr<const Plan> Viewer::plan_for(const std::shared_ptr<const Scene>& scene, Cancel cancel) {
  std::unique_lock lock(planning_, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(20))) cancel.check();
  if (scene == planned_) return plan_;
  const PlanOptions options{.least = Thoroughness::full,
                            .survey = plan_ && same_path(*planned_, *scene) ? plan_->shared_survey() : nullptr};
  plan_ = std::make_shared<const Plan>(*scene, options, references_, Control{cancel});
  planned_ = scene;
  return plan_;
}

std::shared_ptr<const Anchor> Viewer::anchor_for(const Plan& plan, const Moment& moment) {
  const std::shared_ptr<const Anchor> usual = plan.anchor(moment);
  const std::lock_guard lock(exploring_);
  if (!anchor_ || anchor_->carried != usual->carried || anchor_->reach.limit != usual->reach.limit ||
      anchor_->reach.impatient != usual->reach.impatient || !anchor_->serves(moment.formula, moment.view)) {
    anchor_ = std::make_shared<const Anchor>(moment.formula,
                                             Reach{moment.view.centre, moment.view.least_height() * depth_in_hand,
                                                   usual->reach.limit, usual->reach.impatient},
                                             usual->carried);
  }
  return anchor_;
}

// The video's own colours where they suit, as they do near its path. Elsewhere the last that did,
// so that colours do not jump with every move.
std::shared_ptr<const Transfer> Viewer::transfer_for(const Plan& plan, const Probe& probe) {
  const std::lock_guard lock(exploring_);
  if (suits(*plan.survey().transfer(), probe)) return plan.survey().transfer();
  if (!transfer_ || !suits(*transfer_, probe))
    transfer_ = std::make_shared<const Transfer>(std::span(&probe.counts, 1));
  return transfer_;
}

Picture Viewer::picture(const std::shared_ptr<const Scene>& scene, const ViewRequest& request, Cancel cancel) {
  const std::shared_ptr<const Plan> plan = plan_for(scene, cancel);
  Moment moment = plan->timeline().at(request.time);
  moment.view = request.view;
  if (!moment.view.stretch.is_none()) moment.formula.steps = moment.formula.all_steps();
  Layout layout = plan->layout(moment, request.size);
  std::shared_ptr<const Transfer> transfer = plan->survey().transfer();
  if (!request.on_path && !scene->fractal.buddhabrot) {
    layout.anchor = anchor_for(*plan, moment);
    const Probe probe = probe_view(plan->probe_request(moment.view, {40, 24}), *layout.anchor, references_, cancel);
    layout.limit = [limit = probe.limit](double) { return limit; };
    transfer = transfer_for(*plan, probe);
  }
  Shot shot = plan->still_of(layout, request.density);
  shot.finish.paint.use(transfer);
  if (shot.finish.paint.next) shot.finish.paint.next->use(transfer);
  return Stills(references_, cancel).picture(shot);
}

}  // namespace mandelreel
