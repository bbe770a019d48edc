#pragma once
// Sorts samples that have rebased by the size of their offsets from the new reference orbit, so that each new group can
// share one exponent.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

namespace mandelreel {

/// For sorting, no offset counts as smaller than this share of its derivative d.
constexpr double least_size_in_d = 0x1p-40;
/// In a Julia set, a sample's neighbourhood has merged into one orbit once its derivative is below 2 to this power
/// times (sample spacing)^power.
constexpr std::int64_t log_merged_margin = -200;
/// log2 of the greatest ratio between the sizes of the offsets in one group, which share an exponent. A sample beyond
/// that range starts a new group.
constexpr double widest_spread = 60;

/// Moves the ids from `waiting` to `sorted`, roughly in order of `log_size(id)`. The counting sort is stable, so
/// neighbours in the tile stay together.
template <class LogSize>
void sort_by_size(std::vector<std::uint16_t>& waiting, std::vector<std::uint16_t>& sorted, const LogSize& log_size) {
  constexpr std::size_t buckets = 64;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const std::uint16_t id : waiting) {
    low = std::min(low, log_size(id));
    high = std::max(high, log_size(id));
  }
  const double per_log = std::min(1.0, (buckets - 1) / (high - low + 1));
  const auto bucket = [&](std::uint16_t id) { return static_cast<std::size_t>((log_size(id) - low) * per_log); };
  std::array<std::size_t, buckets + 1> starts{};
  for (const std::uint16_t id : waiting) ++starts[bucket(id) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  sorted.resize(waiting.size());
  for (const std::uint16_t id : waiting) sorted[starts[bucket(id)]++] = id;
  waiting.clear();
}

}  // namespace mandelreel
