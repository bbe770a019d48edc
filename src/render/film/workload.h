#pragma once

#include "render/film/film_plan.h"

namespace mandelreel {

/// How a video's work is spread over its frames, which decides where *parts* (the frame ranges of a render that is
/// split between processes) and *segments* (the short video files that a render saves as it goes) end. The figures do
/// not depend on the machine that works them out. They must not change, since parts from releases 1.0 and 1.1 did not
/// record their frame ranges, and rely on these figures to find them again. To tell how long a render takes, use
/// `forecast`.
class Workload {
 public:
  explicit Workload(const FilmPlan& plan);

  /// The estimated number of samples in the whole video.
  [[nodiscard]] double samples() const { return samples_.back(); }
  /// Roughly the frame by which a share of all the samples, from 0 to 1, has been computed.
  [[nodiscard]] std::int64_t frame_after_samples(double share) const;

  /// The nominal cost of some frames, in units of about a second of one core.
  [[nodiscard]] double cost(FrameRange range) const { return until(range.end) - until(range.first); }

  /// Cuts `range` into `count` parts that take about equally long, and returns part `index`, counted from 0. No part is
  /// empty unless there are fewer frames than parts.
  [[nodiscard]] FrameRange part(FrameRange range, std::int64_t index, std::int64_t count) const;

 private:
  [[nodiscard]] double until(std::int64_t frame) const;
  [[nodiscard]] std::int64_t boundary(FrameRange range, std::int64_t index, std::int64_t count) const;

  std::int64_t frames_;
  std::int64_t stride_;
  std::vector<double> totals_{0};  ///< The cumulative cost before every `stride_`th frame.
  /// The cumulative samples before every `stride_`th frame, starting from `FilmPlan::first_samples`.
  std::vector<double> samples_;
};

}  // namespace mandelreel
