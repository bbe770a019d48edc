#include "fractal/reference/return_table.h"

#include "base/platform/flush_to_zero.h"
#include "fractal/reference/making_time.h"
#include "fractal/reference/return_series.h"

namespace mandelreel {
namespace {

/// The table ends after this many steps and bilinear approximations, which take about a fifth of a second for power 2.
/// A step of a higher power counts as several.
constexpr std::size_t most_moves = std::size_t{1} << 21;
constexpr std::size_t most_maps = 4096;
/// A map is kept only if it goes further than the one before by this many steps, and by one part in `parts_gained`.
constexpr std::size_t steps_gained = 16;
constexpr std::size_t parts_gained = 64;
/// log2 of the least offset at the end of a map, as a share of the reference. A sample's whole value would lose a
/// smaller one.
constexpr double log_least_offset = -24;

/// Chooses the steps at which maps end. A map is worth its own steps, and those of the map that can follow it.
class MapChooser {
 public:
  MapChooser(std::vector<ReturnMap>& maps, int power) : maps_(maps), power_(power) {}

  /// Adds the series' map if it is worth enough more than the last. It replaces the last if both serve the same disc.
  void offer(const ReturnSeries& series) {
    const std::size_t worth = worth_of(series);
    const std::size_t gain = replaces(series) ? 1 : std::max(steps_gained, series.step() / parts_gained);
    if (worth >= worth_ + gain && series.log_z() > rough_log2(series.point()) + log_least_offset) add(series);
  }

  void add(const ReturnSeries& series) {
    if (replaces(series)) maps_.pop_back();
    maps_.push_back(series.map());
    worth_ = worth_of(series);
  }

 private:
  [[nodiscard]] bool replaces(const ReturnSeries& series) const {
    return !maps_.empty() && maps_.back().log_s == series.log_s() && !maps_.back().is_period;
  }

  [[nodiscard]] std::size_t worth_of(const ReturnSeries& series) const {
    const double log_s = power_ * std::max(rough_log2(series.point()), series.log_z());
    const auto serves = [&](const ReturnMap& map) { return log_s <= static_cast<double>(map.log_s); };
    if (maps_.empty() || !serves(maps_.front())) return series.step();
    return series.step() + std::prev(std::ranges::partition_point(maps_, serves))->steps;
  }

  std::vector<ReturnMap>& maps_;
  int power_;
  std::size_t worth_ = 0;  ///< The worth of the last map, in steps.
};

std::vector<ReturnMap> maps_along(const ReferenceOrbit& orbit, const Formula& formula, Cancel cancel) {
  std::vector<ReturnMap> maps;
  if (orbit.last() < ReturnTable::shortest) return maps;
  const FlushToZero flush;
  ReturnSeries series(orbit, formula);
  MapChooser chooser(maps, formula.power());
  const std::size_t move_cost = formula.power() == 2 ? 1 : 2 * static_cast<std::size_t>(formula.power() - 1);
  const double escape_norm = formula.escape_norm();
  double log_nearest = rough_log2(series.point());
  for (std::size_t moves = 0; series.step() < orbit.last() && moves < most_moves && maps.size() < most_maps;
       moves += move_cost) {
    cancel.check();
    series.advance();
    if (norm(series.point().narrow()) > escape_norm) break;
    const double log_point = rough_log2(series.point());
    const bool is_period = log_point < log_nearest - 1;
    log_nearest = std::min(log_nearest, log_point);
    if (series.step() >= ReturnTable::shortest) chooser.offer(series);
    if (series.step() >= ReturnTable::shortest && is_period) {
      series.keep_within_range_of(std::max(log_point, series.log_kept_size()));
      chooser.add(series);
      maps.back().is_period = true;
    }
    if (series.point().is_zero()) break;
  }
  return maps;
}

}  // namespace

ReturnTable::ReturnTable(const ReferenceOrbit& orbit, const Formula& formula, Cancel cancel)
    : maps_(maps_along(orbit, formula, cancel)) {
  for (std::size_t count = 0; count < maps_.size(); ++count)
    counts_.resize(static_cast<std::size_t>(-maps_[count].log_s), static_cast<std::uint16_t>(count));
  counts_.push_back(static_cast<std::uint16_t>(maps_.size()));
}

std::size_t ReturnTable::count_serving_c(double log_c) const {
  const auto serves = [&](const ReturnMap& map) { return log_c <= static_cast<double>(map.log_c); };
  return static_cast<std::size_t>(std::ranges::partition_point(maps_, serves) - maps_.begin());
}

std::size_t ReturnTable::count_within(std::size_t steps) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(maps_, steps, {}, &ReturnMap::steps) - maps_.begin());
}

const ReturnTable& LazyReturnTable::get(const ReferenceOrbit& orbit, const Formula& formula, Cancel cancel) {
  const std::lock_guard lock(mutex_);
  if (table_) return *table_;
  const MakingTime timed;
  return table_.emplace(orbit, formula, cancel);
}

}  // namespace mandelreel
