#include "colour/material/transfer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace mandelreel {
namespace {

/// Turns spread over a view's counts by their rank, which keeps wide smooth areas from being flat,
constexpr double turns_by_rank = 0.7;
/// and turns for each e-fold of the count above the view's least, which colours its filaments.
constexpr double turns_by_logarithm = 0.3;
/// Any steeper, and a view with a narrow range of counts would flash as the zoom passes through it.
constexpr double steepest_rate = 1.0 / 7;

/// The rate that one view asks for at each count.
class RateProfile {
 public:
  explicit RateProfile(const std::vector<double>& counts) {
    for (std::size_t i = 0; i < quantiles_.size(); ++i) {
      const double share = 0.01 + 0.94 * static_cast<double>(i) / intervals;
      quantiles_[i] = counts[static_cast<std::size_t>(share * static_cast<double>(counts.size()))];
    }
    spread_ = std::max(1.0, quantiles_[intervals / 2] - quantiles_[0]);
    for (std::size_t i = 0; i < quantiles_.size(); ++i) {
      // Over several intervals, so that chance in the probe does not show as uneven bands.
      const std::size_t first = i < 2 ? 0 : i - 2;
      const std::size_t last = std::min(i + 2, intervals);
      rates_[i] = turns_by_rank * static_cast<double>(last - first) / intervals /
                  std::max(1e-3, quantiles_[last] - quantiles_[first]);
    }
  }

  [[nodiscard]] double rate(double count) const {
    const double above = count - quantiles_[0];
    if (above < 0) return (rates_[0] + turns_by_logarithm / spread_) / std::pow(1 - 4 * above / spread_, 2);
    return by_rank(count) + turns_by_logarithm / (above + spread_);
  }

  /// Counts between which the rate is near enough even.
  void add_knots(std::vector<double>& knots) const {
    knots.insert(knots.end(), quantiles_.begin(), quantiles_.end());
    for (const double below : {0.1, 0.3, 1.0}) knots.push_back(quantiles_[0] - below * spread_);
    for (int i = 0; i < 8; ++i) knots.push_back(quantiles_.back() + std::ldexp(spread_, i));
  }

 private:
  static constexpr std::size_t intervals = 16;

  [[nodiscard]] double by_rank(double count) const {
    if (count >= quantiles_.back())
      return rates_.back() / std::pow(1 + (count - quantiles_.back()) * rates_.back() * 16, 2);
    const auto i = static_cast<std::size_t>(std::ranges::upper_bound(quantiles_, count) - quantiles_.begin()) - 1;
    return 1 /
           std::lerp(1 / rates_[i], 1 / rates_[i + 1], (count - quantiles_[i]) / (quantiles_[i + 1] - quantiles_[i]));
  }

  std::array<double, intervals + 1> quantiles_{};
  std::array<double, intervals + 1> rates_{};
  double spread_;
};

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

  // Along a dive each view's filaments are also the open ground of the next few, whose rates win there.
  const double share = 0.55 + 0.45 / std::sqrt(static_cast<double>(profiles.size()));
  Knots fitted{knots};
  for (std::size_t i = 0; i + 1 < knots.size(); ++i) {
    double rate = 0;
    for (const RateProfile& profile : profiles)
      rate = std::max(rate, profile.rate(std::midpoint(knots[i], knots[i + 1])));
    fitted.rates.push_back(std::min(rate * share, steepest_rate));
  }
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

std::size_t Transfer::index_of(double count) const {
  // With no branch on the count, which the processor could not predict.
  std::size_t first = 0;
  for (std::size_t left = lows_.size(); left > 1; left -= left / 2)
    first += count >= lows_[first + left / 2] ? left / 2 : 0;
  return first;
}

}  // namespace mandelreel
