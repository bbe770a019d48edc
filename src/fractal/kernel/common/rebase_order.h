#pragma once
// How samples that have rebased are put in groups.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

namespace mandelreel {

/// No sample counts as smaller than this share of its derivative.
constexpr double least_size_in_d = 0x1p-40;
/// log2 of how far below a pixel's image the derivative must fall for a Julia neighbourhood to have merged.
constexpr std::int64_t log_merged_margin = -200;
/// Sizes within one group differ by less than 2 to this power, which their shared unit allows.
constexpr double widest_spread = 60;

/// Moves the ids from `waiting` to `sorted` by a counting sort. It is stable, so neighbours in the tile stay together.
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
