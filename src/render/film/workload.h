#pragma once

#include "render/film/film_plan.h"

namespace mandelreel {

/// How a video's work is spread over its frames, which decides where parts and segments end. The
/// figures do not depend on the machine that works them out. They must not change, since parts that store no plan rely
/// on them; `forecast` tells how long a render takes.
class Workload {
 public:
  explicit Workload(const FilmPlan& plan);

  [[nodiscard]] double samples() const { return samples_.back(); }
  /// About the frame by which a share of them have been computed.
  [[nodiscard]] std::int64_t frame_after_samples(double share) const;

  [[nodiscard]] double cost(FrameRange range) const { return until(range.end) - until(range.first); }

  /// Part `index` (from 0) of `count` that take about as long as each other. None is empty unless
  /// there are fewer frames than parts.
  [[nodiscard]] FrameRange part(FrameRange range, std::int64_t index, std::int64_t count) const;

 private:
  [[nodiscard]] double until(std::int64_t frame) const;
  [[nodiscard]] std::int64_t boundary(FrameRange range, std::int64_t index, std::int64_t count) const;

  std::int64_t frames_;
  std::int64_t stride_;
  std::vector<double> totals_{0};  ///< The cost before every `stride_`th frame.
  std::vector<double> samples_;    ///< Likewise, with all of the first frame's coming before it.
};

}  // namespace mandelreel
