#pragma once

#include "render/plan.h"

namespace mandelreel {

/// How a video's work is spread over its frames. The unit is a second of one core of about 2023
/// with AVX2, and the figures do not depend on the machine that works them out.
class Estimate {
 public:
  explicit Estimate(const Plan& plan);

  [[nodiscard]] double samples() const { return samples_; }
  [[nodiscard]] double seconds(FrameRange range) const { return until(range.end) - until(range.first); }

  /// Part `index` (from 0) of `count` that take about as long as each other. None is empty unless
  /// there are fewer frames than parts.
  [[nodiscard]] FrameRange part(FrameRange range, std::int64_t index, std::int64_t count) const;

 private:
  [[nodiscard]] double until(std::int64_t frame) const;
  [[nodiscard]] std::int64_t boundary(FrameRange range, std::int64_t index, std::int64_t count) const;

  std::int64_t stride_;
  std::vector<double> totals_{0};  ///< Seconds before every `stride_`th frame.
  double samples_ = 0;
};

/// The memory that a render uses, in bytes, apart from its reference orbits.
struct MemoryPlan {
  std::size_t fixed;    ///< The program, frames on their way, and the encoder.
  std::size_t working;  ///< The most tiles that one frame needs.
  std::size_t tiles;    ///< What tiles are allowed.

  /// Throws `InputError` if `limit` is too small even to work in strips.
  MemoryPlan(const Scene& scene, std::optional<std::size_t> limit, double encoder_bytes_per_pixel);
};

}  // namespace mandelreel
