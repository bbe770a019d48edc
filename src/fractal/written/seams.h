#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// The places where a step of a formula that the user typed jumps. A sample can follow a reference orbit through the
/// step only if both lie on the same side of each.
struct Seams {
  struct Seam {
    NodeId test;
    NodeId guard;  ///< 0 where the seam lies in a branch that is not taken, so that it does not count.
  };

  std::vector<Seam> all;   ///< Each test is a comparison of a continuous value with 0.
  std::vector<Seam> cuts;  ///< Each test is the operand of a logarithm or a square root.
  /// The logic by which the last margin follows from its comparisons, in order. A sample may differ from the reference
  /// in these, and then ends at another step.
  std::vector<NodeId> ending;

  /// Adds the nodes that it needs to the program's graph.
  explicit Seams(Program& program);
};

}  // namespace mandelreel
