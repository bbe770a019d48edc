#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "fractal/reference/reference_orbit.h"
#include "fractal/reference/return_map.h"

namespace mandelreel {

/// The return maps along the orbit of 0, from the shortest to the longest. The nearer a sample passes to 0, the longer
/// it follows that orbit, so each map serves a smaller disc about 0 than the one before. One table serves every depth.
class ReturnTable {
 public:
  /// The fewest steps in a map. A shorter one would cost more than its steps.
  static constexpr std::size_t shortest = 32;

  ReturnTable(const ReferenceOrbit& orbit, const Formula& formula, Cancel cancel);

  [[nodiscard]] bool empty() const { return maps_.empty(); }
  [[nodiscard]] std::size_t size() const { return maps_.size(); }
  [[nodiscard]] const ReturnMap& operator[](std::size_t number) const { return maps_[number]; }

  /// How many maps serve a value w for which log2 |w|^p is `log_s`. They are the first so many.
  [[nodiscard]] std::size_t count_serving(double log_s) const {
    return counts_[static_cast<std::size_t>(std::clamp(-log_s, 0.0, static_cast<double>(counts_.size() - 1)))];
  }
  /// How many maps serve offsets of c up to 2^log_c. They are the first so many.
  [[nodiscard]] std::size_t count_serving_c(double log_c) const;
  /// How many maps have at most this many steps. They are the first so many.
  [[nodiscard]] std::size_t count_within(std::size_t steps) const;

 private:
  std::vector<ReturnMap> maps_;
  std::vector<std::uint16_t> counts_;  ///< For each k, how many maps serve |w|^p up to 2^−k.
};

/// A table that is made by the first thread that needs it, while any others wait.
class LazyReturnTable {
 public:
  /// Every call must give the same orbit and formula.
  const ReturnTable& get(const ReferenceOrbit& orbit, const Formula& formula, Cancel cancel);

 private:
  std::mutex mutex_;
  std::optional<ReturnTable> table_;
};

}  // namespace mandelreel
