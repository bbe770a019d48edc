#pragma once

#include <deque>
#include <span>
#include <vector>

#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"
#include "base/numeric/step.h"

namespace mandelreel {

/// The points of an orbit, kept as waypoints from which those between are computed again. That is done in pairs of
/// doubles, and a waypoint is set wherever it would be off by more than the rounding of one double. Less precise points
/// would not do: an orbit that creeps adds up their errors over billions of steps.
class CompressedOrbit {
 public:
  /// Each block of this many points starts with a waypoint, and so unpacks by itself.
  static constexpr std::size_t block = 256;

  /// The step from its first point is `steps[phase]`.
  CompressedOrbit(std::vector<Step> steps, std::size_t phase, const Point& c);

  /// Appends a point if it follows from the one before. If not, it needs `append_stored`.
  [[nodiscard]] bool try_append(Complex z);
  /// The same where there are folds. Each part must then be right by itself, however small it is beside the other.
  [[nodiscard]] bool try_append(const RoundedStep& values);
  void append_stored(const LongComplex& z);
  /// Whether `unpack` will give these values for the last point.
  [[nodiscard]] bool ends_with(const RoundedStep& values) const;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bytes() const;

  /// The first points of the block with this number, as many as it has and `points` holds.
  void unpack(std::size_t number, std::span<Complex> points) const;
  void unpack(std::size_t number, std::span<RoundedStep> points) const;

 private:
  /// A point, and the power that the step from it takes.
  struct LongStep {
    LongComplex z;
    LongComplex power;
  };

  [[nodiscard]] const Step& step_from(std::size_t index) const { return steps_[(phase_ + index) % steps_.size()]; }
  [[nodiscard]] LongStep at(std::size_t index, const LongComplex& z) const;
  /// The point with this index, from the one before.
  [[nodiscard]] LongStep next(std::size_t index, const LongStep& before) const;
  template <class Take>
  void unpack(std::size_t number, std::size_t most, const Take& take) const;

  std::vector<Step> steps_;
  std::size_t phase_;
  LongComplex c_;
  LongStep latest_;
  std::size_t size_ = 0;
  std::deque<LongComplex> stored_;
  std::deque<std::uint8_t> places_;  ///< Each waypoint's, within its block.
  std::deque<std::size_t> starts_;   ///< Each block's first waypoint.
};

}  // namespace mandelreel
