#pragma once

#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {

/// How a program's result follows small offsets of its inputs, which are all at most t.
struct StepBounds {
  FloatExp gain;   ///< Its linear part is at most gain × t,
  FloatExp bend;   ///< and the rest at most bend × t²,
  FloatExp clear;  ///< while t is below this, and so meets no fold, cut or pole.

  /// `values` are those of the instructions, and `slopes` those of the result.
  StepBounds(const Program& program, std::span<const PartsExp> values, const StepSlopes& slopes);

  /// The t below which the result moves by less than `distance`, and the step's length changes by less.
  [[nodiscard]] FloatExp offset_within(const FloatExp& distance) const;
};

/// An offset that no bound reaches.
inline const FloatExp unbounded_offset(1, 4096);

}  // namespace mandelreel
