#include "director/compose/landmark_colours.h"

#include "render/plan/shot_plan.h"

namespace mandelreel {

namespace {

constexpr int offset_steps = 20;
/// The turns of the palette to which the pace is lowered, counted across most of a landmark's view.
constexpr double most_landmark_turns = 1.5;

/// The palette positions, in turns, of a view's counts between the quantiles `low` and `high`.
std::vector<double> turns_between(const CoarseView& coarse, const Transfer& transfer, double pace, double low,
                                  double high) {
  constexpr int places = 12;
  std::vector<double> turns;
  turns.reserve(places);
  for (int i = 0; i < places; ++i)
    turns.push_back(pace * transfer.at(coarse.quantile(std::lerp(low, high, (i + 0.5) / places))));
  return turns;
}

double mean_lightness(const Palette& palette, const std::vector<double>& turns, double offset) {
  double sum = 0;
  for (const double turn : turns) sum += to_oklab(palette.at(turn + offset - std::floor(turn + offset))).x;
  return sum / static_cast<double>(turns.size());
}

}  // namespace

std::vector<LandmarkColours> landmark_colours(const Shot& shot, const Control& control) {
  ReferenceCache references;
  // Survey as for one part of a split render, which gives the same result on every machine.
  const ShotPlan plan(shot, {.deterministic_survey = true}, references, control);
  const std::shared_ptr<const Transfer>& transfer = plan.survey().transfer();
  std::vector<LandmarkColours> chosen;
  double last = 0;
  for (const Keyframe& key : shot.keyframes) {
    if (key.landmark == Landmark::none) continue;
    const CoarseView coarse =
        sample_coarsely(plan.coarse_request(key.view, {32, 32}), *plan.reference_key(plan.timeline().at(key.time)),
                        references, control.cancel);
    double pace = 1;
    if (transfer && !coarse.counts.empty()) {
      const double turns =
          key.colouring.pace * (transfer->at(coarse.quantile(0.93)) - transfer->at(coarse.quantile(0.05)));
      if (turns > 1.3 * most_landmark_turns) pace = std::max(0.1, std::round(20 * most_landmark_turns / turns) / 20);
      const Palette palette = key.colouring.palette();
      const std::vector<double> figure = turns_between(coarse, *transfer, key.colouring.pace * pace, 0.8, 0.97);
      const std::vector<double> ground = turns_between(coarse, *transfer, key.colouring.pace * pace, 0.25, 0.7);
      std::pair best{-HUGE_VAL, 0.0};
      for (int i = 0; i < offset_steps; ++i) {
        const double offset = static_cast<double>(i) / offset_steps;
        best = std::max(
            best, {mean_lightness(palette, figure, offset) - 0.6 * mean_lightness(palette, ground, offset), offset});
      }
      last += std::remainder(best.second - last, 1.0);
    }
    chosen.push_back({last, key.colouring.pace * pace});
  }
  return chosen;
}

}  // namespace mandelreel
