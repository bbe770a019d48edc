#include "render/plan/survey.h"

#include <map>

#include "base/threads/parallel.h"

namespace mandelreel {
namespace {

constexpr double doublings_between_views = 1.25;
constexpr double most_coarse_views = 2400;
constexpr double sketch_views = 12;
/// A change of this much in the formula's constant and parameters counts as one doubling of zoom.
constexpr double morph_per_doubling = 0.02;
constexpr double unknown_steps = 400;
constexpr Size smallest_coarse_size{24, 16};
/// On a path with more than `few_points` survey points, a point whose samples take `costly_steps` steps each makes do
/// with the smallest coarse view.
constexpr std::size_t few_points = 8;
constexpr double costly_steps = 50'000;
/// The most reference orbits that are built at once. Each may take a gigabyte.
constexpr int most_references_together = 4;

double length_of(const Timeline& timeline, std::size_t leg) {
  if (timeline.start_of(leg).ease == Ease::hold) return 0;
  const double morph = timeline.start_of(leg).formula_distance_to(timeline.end_of(leg));
  return timeline.path(leg).length() + (morph > 0 ? 4 + morph / morph_per_doubling : 0);
}

std::vector<double> paces_of(const Keyframe& key) {
  std::vector<double> paces{key.colouring.pace};
  for (const ColourLayer& layer : key.colouring.layers) paces.push_back(layer.colour_map.pace);
  return paces;
}

Size coarse_size(std::size_t count, SurveyDetail detail) {
  return detail == SurveyDetail::full && count <= 200 ? Size{64, 40}
         : count <= 600                               ? Size{40, 24}
                                                      : smallest_coarse_size;
}

}  // namespace

bool colours_follow_survey(const Shot& shot) {
  const auto adapts = [&](const Keyframe& key) {
    const auto automatic = [](const ColourLayer& layer) {
      return layer.own_cycle && layer.colour_map.cycle.kind == Cycle::Kind::automatic;
    };
    return key.colouring.cycle != shot.keyframes.front().colouring.cycle ||
           key.colouring.cycle.kind == Cycle::Kind::automatic || std::ranges::any_of(key.colouring.layers, automatic) ||
           paces_of(key) != paces_of(shot.keyframes.front());
  };
  return shot.uses_ranks() || shot.music.moves(DriveTarget::pace) || shot.music.moves(DriveTarget::cycle) ||
         std::ranges::any_of(shot.keyframes, adapts);
}

bool needs_survey(const Shot& shot) { return !shot.fractal.iterations || colours_follow_survey(shot); }

namespace {

/// The survey points along the path, with only their positions filled in.
std::vector<SurveyPoint> place_points(const Timeline& timeline, SurveyDetail detail) {
  double total = 0;
  for (std::size_t i = 0; i < timeline.leg_count(); ++i) total += length_of(timeline, i);
  const double spacing =
      std::max(doublings_between_views, total / (detail == SurveyDetail::full ? most_coarse_views : sketch_views));
  std::vector<SurveyPoint> points{{0}};
  for (std::size_t i = 0; i < timeline.leg_count(); ++i) {
    const bool moves = timeline.path(i).length() > 0 || !timeline.start_of(i).same_formula(timeline.end_of(i));
    const int count = std::max(moves ? 1 : 0, static_cast<int>(std::ceil(length_of(timeline, i) / spacing)));
    for (int k = 1; k <= count; ++k) points.push_back({static_cast<double>(i) + static_cast<double>(k) / count});
  }
  return points;
}

}  // namespace

Survey survey_path(const Shot& shot, const Timeline& timeline, const ReferenceChooser& chooser,
                   ReferenceCache& references, SurveyDetail detail, const CoarseRequest& model,
                   const Control& control) {
  if (detail == SurveyDetail::none) return {shot.fractal.iterations, {}, nullptr};
  std::vector<SurveyPoint> points = place_points(timeline, detail);
  std::vector<std::vector<double>> counts(points.size());
  const bool ranked = detail == SurveyDetail::full && shot.uses_ranks();
  std::vector<std::vector<double>> framed(ranked ? points.size() : 0);
  const Size size = coarse_size(points.size(), detail);
  const bool tries_small_first = model.clears_dust && size != smallest_coarse_size && points.size() > few_points;
  std::map<std::shared_ptr<const ReferenceKey>, std::vector<std::pair<SurveyPoint*, View>>> by_reference;
  for (SurveyPoint& point : points) {
    const std::size_t leg = std::min(static_cast<std::size_t>(point.position), timeline.leg_count() - 1);
    const Moment moment = timeline.along(leg, point.position - static_cast<double>(leg));
    point.log_zoom = log2(moment.view.zoom);
    by_reference[chooser.at(moment)].emplace_back(&point, moment.view);
  }
  std::mutex reporting;
  std::size_t done = 0;
  const auto report = [&](std::size_t more) {
    const std::lock_guard lock(reporting);
    control.progress({"surveying", static_cast<double>(done += more) / static_cast<double>(points.size())});
  };
  report(0);
  std::vector<const ReferenceKey*> keys;
  keys.reserve(by_reference.size());
  for (const auto& entry : by_reference) keys.push_back(entry.first.get());
  const auto together = static_cast<std::size_t>(std::min(thread_count(), most_references_together));
  std::size_t next = 0;
  for (const auto& entry : by_reference) {
    const ReferenceKey& reference_key = *entry.first;
    // Build the references once here, or every thread would build its own.
    if (next % together == 0)
      prepare_references(std::span(keys).subspan(next, std::min(together, keys.size() - next)), size, references,
                         control);
    ++next;
    in_parallel(entry.second.size(), [&](std::size_t i) {
      const auto& [point, view] = entry.second[i];
      CoarseRequest request = model;
      request.view = view;
      request.size = tries_small_first ? smallest_coarse_size : size;
      CoarseView coarse = sample_coarsely(request, reference_key, references, control.cancel);
      request.size = size;
      if (tries_small_first && coarse.steps < costly_steps)
        coarse = sample_coarsely(request, reference_key, references, control.cancel);
      *point = {point->position, point->log_zoom, coarse.quantile(0.5),
                coarse.steps,    coarse.limit,    coarse.highest > 0 ? coarse.given_up_at : 0,
                coarse.undecided};
      const auto number = static_cast<std::size_t>(point - points.data());
      counts[number] = std::move(coarse.counts);
      if (ranked) {
        request.size =
            coarse.steps < costly_steps || points.size() <= few_points ? coarse_size(1, detail) : smallest_coarse_size;
        request.fractal.iterations = coarse.limit;
        framed[number] = counts_in_frame(request, shot.video, reference_key, references, control.cancel);
      }
      report(1);
    });
  }
  if (detail != SurveyDetail::full) return {shot.fractal.iterations, std::move(points), nullptr};
  return {shot.fractal.iterations, std::move(points), std::make_shared<const Transfer>(counts),
          RankTrack::of(ranked ? framed : counts, ranked)};
}

Survey::Survey(std::optional<std::uint64_t> fixed_limit, std::vector<SurveyPoint> points,
               std::shared_ptr<const Transfer> transfer, RankTrack ranks)
    : fixed_limit_(fixed_limit), points_(std::move(points)), transfer_(std::move(transfer)), ranks_(std::move(ranks)) {
  for (const SurveyPoint& point : points_) limits_.emplace_back(point.log_zoom, point.limit);
  std::ranges::sort(limits_);
  for (std::size_t i = 1; i < limits_.size(); ++i)
    limits_[i].second = std::max(limits_[i].second, limits_[i - 1].second);
}

std::uint64_t Survey::limit(double log_zoom) const {
  if (fixed_limit_) return *fixed_limit_;
  if (limits_.empty()) return 0;
  return std::ranges::upper_bound(limits_.begin(), limits_.end() - 1, log_zoom, {},
                                  [](const auto& entry) { return entry.first; })
      ->second;
}

const SurveyPoint* Survey::first_given_up() const {
  const auto found = std::ranges::find_if(points_, [](const SurveyPoint& point) { return point.given_up_at > 0; });
  return found == points_.end() ? nullptr : &*found;
}

SurveyPlace Survey::place(double position) const {
  const auto after = std::ranges::lower_bound(points_, position, {}, &SurveyPoint::position);
  const auto index = static_cast<std::size_t>(after - points_.begin());
  if (after == points_.end()) return {index - 1};
  if (after == points_.begin() || after->position == position) return {index};
  // A leg in which nothing moves has no survey point, and keeps the last one's value.
  const double start = std::max((after - 1)->position, std::ceil(after->position) - 1);
  return {index - 1, std::max(0.0, position - start) / (after->position - start)};
}

double Survey::between_points(double position, double SurveyPoint::*value) const {
  const auto [before, share] = place(position);
  return share == 0 ? points_[before].*value : std::lerp(points_[before].*value, points_[before + 1].*value, share);
}

double Survey::median(std::size_t leg, double progress) const {
  return points_.empty() ? 0 : between_points(static_cast<double>(leg) + progress, &SurveyPoint::median);
}

double Survey::steps(std::size_t leg, double progress) const {
  return points_.empty() ? unknown_steps : between_points(static_cast<double>(leg) + progress, &SurveyPoint::steps);
}

}  // namespace mandelreel
