#pragma once

#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {

/// Bounds on how far the result of a `Program` (one step of a formula that the user typed) moves when each of its
/// inputs moves by at most a small distance t. A reference orbit uses them to tell how large a sample's offset may be.
struct StepBounds {
  FloatExp gain;  ///< The linear part of the movement is at most `gain` × t.
  FloatExp bend;  ///< The non-linear part is at most `bend` × t².
  /// The bounds hold for t below this, where offsets meet no fold (absolute value), branch cut or pole.
  FloatExp clear;

  /// `values` holds each instruction's value, and `slopes` the derivatives of the result.
  StepBounds(const Program& program, std::span<const PartsExp> values, const StepSlopes& slopes);

  /// The t below which both the result and the step's length, |result − z|, change by less than `distance`.
  [[nodiscard]] FloatExp offset_within(const FloatExp& distance) const;
};

}  // namespace mandelreel
