#include "colour/material/transfer.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "colour/material/rate_profile.h"

namespace mandelreel {
namespace {

/// The greatest rate, in turns for each iteration. Any steeper, and a view with a narrow range of counts would flash as
/// the zoom passes through it.
constexpr double steepest_rate = 1.0 / 7;

}  // namespace

Transfer::Knots Transfer::fitted_to(std::span<const std::vector<double>> views) {
  std::vector<RateProfile> profiles;
  for (const std::vector<double>& counts : views) {
    if (counts.size() >= 16) profiles.emplace_back(counts);
  }
  if (profiles.empty()) profiles.emplace_back(std::vector<double>{2, 4, 8, 16});
  std::vector<double> knots{-64, 0};
  for (int i = 0; i < 128; ++i) knots.push_back(std::exp2(i / 2.0));
  for (const RateProfile& profile : profiles) profile.add_knots(knots);
  std::ranges::sort(knots);
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());

  // Along a dive, the counts of each view's filaments are also those of the next few views' smooth areas, whose steeper
  // rates win there. So the rates are scaled down when there are several views.
  const double share = 0.55 + 0.45 / std::sqrt(static_cast<double>(profiles.size()));
  Knots fitted{knots};
  std::vector<double> middles;
  for (std::size_t i = 0; i + 1 < knots.size(); ++i) middles.push_back(std::midpoint(knots[i], knots[i + 1]));
  // The share is over a half, so no rate above this cap can matter.
  fitted.rates = greatest_rates(std::move(profiles), middles, 2 * steepest_rate);
  for (double& rate : fitted.rates) rate = std::min(rate * share, steepest_rate);
  // The opening view's outskirts take the start of the palette, its dark end.
  const auto opening = std::ranges::find_if(views, [](const auto& counts) { return !counts.empty(); });
  if (opening != views.end()) fitted.origin = Transfer(fitted).at(opening->front());
  return fitted;
}

Transfer::Transfer(const Knots& knots) : lows_(knots.counts.begin(), knots.counts.end() - 1) {
  double turns = 0;
  for (std::size_t i = 0; i < lows_.size(); ++i)
    turns =
        intervals_.emplace_back(Interval{lows_[i], knots.counts[i + 1], turns, knots.rates[i]}).at(knots.counts[i + 1]);
  for (Interval& interval : intervals_) interval.turns -= knots.origin;
}

Transfer::Knots Transfer::knots() const {
  Knots made{lows_, {}, -intervals_.front().turns};
  made.counts.push_back(intervals_.back().high);
  for (const Interval& interval : intervals_) made.rates.push_back(interval.rate);
  return made;
}

Transfer Transfer::through(std::span<const double> counts, std::span<const double> turns) {
  Knots made{{counts.front() - 1, counts.front()}, {0}, -turns.front()};
  for (std::size_t i = 1; i < counts.size(); ++i) {
    const double before = made.counts.back();
    made.counts.push_back(std::max(counts[i], before + 1e-6 + 1e-13 * std::abs(before)));
    made.rates.push_back((turns[i] - turns[i - 1]) / (made.counts.back() - before));
  }
  made.counts.push_back(2 * std::max(made.counts.back(), greatest_count));
  made.rates.push_back(0);
  return Transfer(made);
}

double Transfer::count_at(double turns) const {
  const Interval& part =
      *(std::ranges::upper_bound(intervals_.begin() + 1, intervals_.end(), turns, {}, &Interval::turns) - 1);
  return part.rate > 0 ? part.low + (turns - part.turns) / part.rate : part.low;
}

std::size_t Transfer::index_of(double count) const {
  // A binary search with no branch on the count, which the processor could not predict.
  std::size_t first = 0;
  for (std::size_t left = lows_.size(); left > 1; left -= left / 2)
    first += count >= lows_[first + left / 2] ? left / 2 : 0;
  return first;
}

}  // namespace mandelreel
