#include "render/plan/survey.h"

#include <map>

#include "base/threads/parallel.h"

namespace mandelreel {
namespace {

constexpr double doublings_between_probes = 1.25;
constexpr double most_probes = 2400;
constexpr double sketch_probes = 12;
/// A morph of this much in the constant counts as a doubling.
constexpr double morph_per_doubling = 0.02;
constexpr double unknown_steps = 400;
constexpr Size smallest_probe{24, 16};
/// On a path with more stations than a few, one whose samples take this many steps makes do with the smallest probe.
constexpr std::size_t few_stations = 8;
constexpr double dear_steps = 50'000;

double length_of(const Timeline& timeline, std::size_t leg) {
  if (timeline.start_of(leg).ease == Ease::hold) return 0;
  const double morph = abs(timeline.end_of(leg).constant - timeline.start_of(leg).constant).narrow();
  return timeline.path(leg).length() + (morph > 0 ? 4 + morph / morph_per_doubling : 0);
}

std::vector<double> paces_of(const Keyframe& key) {
  std::vector<double> paces{key.colouring.pace};
  for (const ColourLayer& layer : key.colouring.layers) paces.push_back(layer.tint.pace);
  return paces;
}

Size probe_size(std::size_t count, Thoroughness thoroughness) {
  return thoroughness == Thoroughness::full && count <= 200 ? Size{64, 40}
         : count <= 600                                     ? Size{40, 24}
                                                            : smallest_probe;
}

}  // namespace

bool needs_survey(const Scene& scene) {
  const auto adapts = [&](const Keyframe& key) {
    const auto automatic = [](const ColourLayer& layer) {
      return layer.own_cycle && layer.tint.cycle.kind == Cycle::Kind::automatic;
    };
    return key.colouring.cycle != scene.keyframes.front().colouring.cycle ||
           key.colouring.cycle.kind == Cycle::Kind::automatic || std::ranges::any_of(key.colouring.layers, automatic) ||
           paces_of(key) != paces_of(scene.keyframes.front());
  };
  return !scene.fractal.iterations || scene.music.moves(Driven::pace) || scene.music.moves(Driven::cycle) ||
         std::ranges::any_of(scene.keyframes, adapts);
}

void Survey::place_stations(const Timeline& timeline, Thoroughness thoroughness) {
  double total = 0;
  for (std::size_t i = 0; i < timeline.leg_count(); ++i) total += length_of(timeline, i);
  const double spacing =
      std::max(doublings_between_probes, total / (thoroughness == Thoroughness::full ? most_probes : sketch_probes));
  stations_.push_back({0});
  for (std::size_t i = 0; i < timeline.leg_count(); ++i) {
    const bool moves = timeline.path(i).length() > 0 || timeline.start_of(i).constant != timeline.end_of(i).constant;
    const int count = std::max(moves ? 1 : 0, static_cast<int>(std::ceil(length_of(timeline, i) / spacing)));
    for (int k = 1; k <= count; ++k) stations_.push_back({static_cast<double>(i) + static_cast<double>(k) / count});
  }
}

Survey::Survey(const Scene& scene, const Timeline& timeline, const Anchors& anchors, References& references,
               Thoroughness thoroughness, const ProbeRequest& model, const Control& control)
    : fixed_limit_(scene.fractal.iterations) {
  if (thoroughness == Thoroughness::none) return;
  place_stations(timeline, thoroughness);
  const Size size = probe_size(stations_.size(), thoroughness);
  const bool thrifty = model.clears_dust && size != smallest_probe && stations_.size() > few_stations;
  std::map<std::shared_ptr<const Anchor>, std::vector<std::pair<Station*, View>>> by_anchor;
  for (Station& station : stations_) {
    const std::size_t leg = std::min(static_cast<std::size_t>(station.place), timeline.leg_count() - 1);
    const Moment moment = timeline.along(leg, station.place - static_cast<double>(leg));
    station.log_zoom = log2(moment.view.zoom);
    by_anchor[anchors.at(moment)].emplace_back(&station, moment.view);
  }
  std::mutex reporting;
  std::size_t done = 0;
  const auto report = [&](std::size_t more) {
    const std::lock_guard lock(reporting);
    control.progress({"surveying", static_cast<double>(done += more) / static_cast<double>(stations_.size())});
  };
  report(0);
  for (const auto& entry : by_anchor) {
    const Anchor& anchor = *entry.first;
    // Built once here, or every thread would build its own.
    prepare_reference(anchor, size, references, control);
    in_parallel(entry.second.size(), [&](std::size_t i) {
      const auto& [station, view] = entry.second[i];
      ProbeRequest request = model;
      request.view = view;
      request.size = thrifty ? smallest_probe : size;
      station->probe = probe_view(request, anchor, references, control.cancel);
      request.size = size;
      if (thrifty && station->probe.steps < dear_steps)
        station->probe = probe_view(request, anchor, references, control.cancel);
      station->probe.samples.reset();
      report(1);
    });
  }

  std::vector<std::vector<double>> counts;
  for (const Station& station : stations_) {
    limits_.emplace_back(station.log_zoom, station.probe.limit);
    counts.push_back(station.probe.counts);
  }
  std::ranges::sort(limits_);
  for (std::size_t i = 1; i < limits_.size(); ++i)
    limits_[i].second = std::max(limits_[i].second, limits_[i - 1].second);
  if (thoroughness == Thoroughness::full) transfer_ = std::make_shared<const Transfer>(counts);
}

std::uint64_t Survey::limit(double log_zoom) const {
  if (fixed_limit_) return *fixed_limit_;
  if (limits_.empty()) return 0;
  return std::ranges::upper_bound(limits_.begin(), limits_.end() - 1, log_zoom, {},
                                  [](const auto& entry) { return entry.first; })
      ->second;
}

const Survey::Station* Survey::first_given_up() const {
  const auto found = std::ranges::find_if(
      stations_, [](const Station& station) { return station.probe.given_up_at > 0 && station.probe.highest > 0; });
  return found == stations_.end() ? nullptr : &*found;
}

double Survey::between_stations(double place, double (*read)(const Probe&)) const {
  const auto after = std::ranges::lower_bound(stations_, place, {}, &Station::place);
  if (after == stations_.end()) return read(stations_.back().probe);
  if (after == stations_.begin()) return read(after->probe);
  // A leg in which nothing moves has no station, and keeps the last one's value.
  const double start = std::max((after - 1)->place, std::ceil(after->place) - 1);
  return std::lerp(read((after - 1)->probe), read(after->probe), std::max(0.0, place - start) / (after->place - start));
}

double Survey::median(std::size_t leg, double progress) const {
  return stations_.empty() ? 0 : between_stations(static_cast<double>(leg) + progress, [](const Probe& probe) {
    return probe.quantile(0.5);
  });
}

double Survey::steps(std::size_t leg, double progress) const {
  return stations_.empty()
             ? unknown_steps
             : between_stations(static_cast<double>(leg) + progress, [](const Probe& probe) { return probe.steps; });
}

}  // namespace mandelreel
