#pragma once

#include <boost/container/static_vector.hpp>

#include "fractal/written/exact_written_orbit.h"
#include "fractal/written/operations.h"

namespace mandelreel {

/// Bounds on what happens in one step of a formula that the user typed, when each of its inputs moves by at most a
/// small distance t. A reference orbit uses them to tell how large a sample's offset may be.
struct StepBounds {
  OffsetBound result;  ///< How far the variables move. Its `gain` allows for no cancellation.
  boost::container::static_vector<FloatExp, max_variables> bends;  ///< The `bend` of each variable.
  FloatExp to_branch =
      unbounded_offset;                 ///< The bounds hold for t below this, where no branch cut, seam or pole is met.
  FloatExp to_fold = unbounded_offset;  ///< No absolute value's corner is met for t below this.
  FloatExp to_end = unbounded_offset;   ///< The orbit does not end with this step for t below this.

  /// `run` holds the step's values, and `slope` is the true gain of z.
  StepBounds(const Program& program, const ExactProgram& run, const FloatExp& slope);
};

/// The t below which a value with this bound moves by less than `distance`.
FloatExp offset_within(const OffsetBound& bound, const FloatExp& distance);

}  // namespace mandelreel
