#include "colour/material/rate_profile.h"

#include <algorithm>
#include <cmath>

namespace mandelreel {

namespace {

/// The turns of the palette that are spread over a view's counts by their rank, which keeps wide smooth areas from
/// being flat.
constexpr double turns_by_rank = 0.7;
/// The turns of the palette for each e-fold of the count above the view's least, which colours the view's filaments.
constexpr double turns_by_logarithm = 0.3;

/// Bisects the list of counts recursively, and drops the profiles that cannot be the greatest within a half.
// NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the counts.
void fill_greatest(const std::vector<const RateProfile*>& profiles, std::span<const double> counts, double cap,
                   std::span<double> rates) {
  constexpr std::size_t few = 8;
  if (counts.size() <= few || profiles.size() <= few) {
    for (std::size_t i = 0; i < counts.size(); ++i) {
      for (const RateProfile* profile : profiles)
        rates[i] = std::max(rates[i], std::min(profile->rate(counts[i]), cap));
    }
    return;
  }
  std::vector<double> most;
  most.reserve(profiles.size());
  double floor = 0;
  for (const RateProfile* profile : profiles) {
    const RateProfile::Bounds bounds = profile->bounds(counts.front(), counts.back());
    most.push_back(bounds.most);
    floor = std::max(floor, bounds.least);
  }
  if (floor >= cap) return static_cast<void>(std::ranges::fill(rates, cap));
  std::vector<const RateProfile*> kept;
  for (std::size_t i = 0; i < profiles.size(); ++i) {
    if (most[i] >= floor) kept.push_back(profiles[i]);
  }
  const std::size_t half = counts.size() / 2;
  fill_greatest(kept, counts.first(half), cap, rates.first(half));
  fill_greatest(kept, counts.subspan(half), cap, rates.subspan(half));
}

}  // namespace

RateProfile::RateProfile(const std::vector<double>& counts) {
  for (std::size_t i = 0; i < quantiles_.size(); ++i) {
    const double share = 0.01 + 0.94 * static_cast<double>(i) / intervals;
    quantiles_[i] = counts[static_cast<std::size_t>(share * static_cast<double>(counts.size()))];
  }
  spread_ = std::max(1.0, quantiles_[intervals / 2] - quantiles_[0]);
  for (std::size_t i = 0; i < quantiles_.size(); ++i) {
    // Average over several intervals, so that sampling noise in the coarse view does not show as uneven bands.
    const std::size_t first = i < 2 ? 0 : i - 2;
    const std::size_t last = std::min(i + 2, intervals);
    rates_[i] = turns_by_rank * static_cast<double>(last - first) / intervals /
                std::max(1e-3, quantiles_[last] - quantiles_[first]);
  }
}

double RateProfile::rate(double count) const {
  const double above = count - quantiles_[0];
  if (above < 0) return (rates_[0] + turns_by_logarithm / spread_) / std::pow(1 - 4 * above / spread_, 2);
  return by_rank(count) + by_logarithm(count);
}

// The rate rises up to the first quantile. From there `by_logarithm` falls, and `by_rank` is monotonic between
// quantiles.
RateProfile::Bounds RateProfile::bounds(double from, double to) const {
  constexpr double rounding = 1 + 1e-12;
  if (to < quantiles_[0]) return {rate(from) / rounding, rate(to) * rounding};
  const double start = std::max(from, quantiles_[0]);
  auto [least, most] = std::minmax({by_rank(start), by_rank(to)});
  for (std::size_t i = 0; i < quantiles_.size() && quantiles_[i] <= to; ++i) {
    if (quantiles_[i] < start) continue;
    least = std::min(least, rates_[i]);
    most = std::max(most, rates_[i]);
  }
  return {std::min(rate(from), least + by_logarithm(to)) / rounding, (most + by_logarithm(start)) * rounding};
}

void RateProfile::add_knots(std::vector<double>& knots) const {
  knots.insert(knots.end(), quantiles_.begin(), quantiles_.end());
  for (const double below : {0.1, 0.3, 1.0}) knots.push_back(quantiles_[0] - below * spread_);
  for (int i = 0; i < 8; ++i) knots.push_back(quantiles_.back() + std::ldexp(spread_, i));
}

double RateProfile::by_rank(double count) const {
  if (count >= quantiles_.back())
    return rates_.back() / std::pow(1 + (count - quantiles_.back()) * rates_.back() * 16, 2);
  const auto i = static_cast<std::size_t>(std::ranges::upper_bound(quantiles_, count) - quantiles_.begin()) - 1;
  return 1 / std::lerp(1 / rates_[i], 1 / rates_[i + 1], (count - quantiles_[i]) / (quantiles_[i + 1] - quantiles_[i]));
}

double RateProfile::by_logarithm(double count) const { return turns_by_logarithm / (count - quantiles_[0] + spread_); }

std::vector<double> greatest_rates(std::vector<RateProfile> profiles, std::span<const double> counts, double cap) {
  std::ranges::sort(profiles, &RateProfile::precedes);
  profiles.erase(std::unique(profiles.begin(), profiles.end()), profiles.end());
  std::vector<const RateProfile*> all;
  all.reserve(profiles.size());
  for (const RateProfile& profile : profiles) all.push_back(&profile);
  std::vector<double> rates(counts.size());
  fill_greatest(all, counts, cap, rates);
  return rates;
}

}  // namespace mandelreel
