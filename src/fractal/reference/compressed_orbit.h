#pragma once

#include <deque>
#include <span>
#include <vector>

#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"
#include "base/numeric/step.h"

namespace mandelreel {

/// A long reference orbit, kept in little memory as a few stored points, from which the points between are recomputed
/// in double-double arithmetic. A point is stored wherever the recomputed one would be off by more than the rounding of
/// one double. Less precision would not do: a slowly moving orbit adds up the points' errors over billions of steps.
class CompressedOrbit {
 public:
  /// Points per block. Each block starts with a stored point, so it can be unpacked by itself.
  static constexpr std::size_t block = 256;

  /// The step from the orbit's first point is `steps[phase]`.
  CompressedOrbit(std::vector<Step> steps, std::size_t phase, const Point& c);

  /// Appends a point if it can be recomputed from the one before. If this returns false, call `append_stored`.
  [[nodiscard]] bool try_append(Complex z);
  /// `try_append` for a formula with folds (absolute values). The real and imaginary parts must then each be accurate,
  /// however small one is beside the other.
  [[nodiscard]] bool try_append(const RoundedStep& values);
  void append_stored(const LongComplex& z);
  /// Whether `unpack` will give these values for the last point.
  [[nodiscard]] bool ends_with(const RoundedStep& values) const;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bytes() const;

  /// Fills `points` from the start of block `number`, until either the block or the span ends.
  void unpack(std::size_t number, std::span<Complex> points) const;
  void unpack(std::size_t number, std::span<RoundedStep> points) const;

 private:
  /// A point z, and before(z)^power as the step from z computes it.
  struct LongStep {
    LongComplex z;
    LongComplex power;
  };

  [[nodiscard]] const Step& step_from(std::size_t index) const { return steps_[(phase_ + index) % steps_.size()]; }
  [[nodiscard]] LongStep at(std::size_t index, const LongComplex& z) const;
  /// Recomputes point `index` from the point before it.
  [[nodiscard]] LongStep next(std::size_t index, const LongStep& before) const;
  template <class Take>
  void unpack(std::size_t number, std::size_t most, const Take& take) const;

  std::vector<Step> steps_;
  std::size_t phase_;
  LongComplex c_;
  LongStep latest_;
  std::size_t size_ = 0;
  std::deque<LongComplex> stored_;
  std::deque<std::uint8_t> places_;  ///< Each stored point's index within its block.
  std::deque<std::size_t> starts_;   ///< For each block, the index in `stored_` of its first point.
};

}  // namespace mandelreel
