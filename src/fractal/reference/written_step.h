#pragma once

#include <span>
#include <vector>

#include "fractal/reference/folded_bla.h"
#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {

struct CriticalPoint;

/// A bilinear approximation of steps of a written formula, for all its variables together.
using WrittenBla = MatrixBla<BlockMatrix>;

/// One step of the reference orbit of a written formula (one that the user typed as expressions). An *offset* is a
/// sample's variable minus this orbit's.
struct WrittenStep {
  /// Base-2 logarithms of sizes of offsets, and of factors.
  struct Logs {
    float reach = 0;   ///< The offset at which the step's non-linear part is as large as its linear part.
    float branch = 0;  ///< The offset at which a branch cut, a seam or a pole may be met.
    float fold = 0;    ///< The offset at which an absolute value's corner may be met.
    /// The offset at which a sample's orbit may end with this step. If the formula has a test of convergence, then with
    /// this step or the next, since a smooth count needs the last two.
    float end = 0;
    float large = 0;  ///< The offset beyond which perturbation gains no speed.
    float gain = 0;   ///< The linear part of the step is at most this factor times the variables' offset.
    float bend = 0;   ///< The non-linear part is at most this factor times the offset's square.
    /// How many times more an error in this step moves a sample than its size beside the offset suggests. It is above 1
    /// only with several variables, whose terms may cancel in later steps.
    float amplification = 0;
  };

  /// The values of the program's `SharedValues::coefficients`. The first are the variables before the step.
  std::vector<Complex> values;
  /// The same with extended exponents. Empty unless one is too small or too large for doubles.
  std::vector<PartsExp> wide;
  StepSlopes slopes;
  Logs log;
  bool is_ordinary = false;             ///< Whether plain doubles can take the step, for offsets of ordinary size.
  const CriticalPoint* near = nullptr;  ///< A critical point that the step's z is close to, or null.
  ComplexExp gap;                       ///< The offset of the step's z from `near`.

  WrittenStep() = default;
  /// Reads a step from a run of its program. It is not yet `near` anything.
  WrittenStep(const WrittenMap& map, const Program& program, const ExactProgram& run, StepSlopes derivatives);

  [[nodiscard]] PartsExp value(std::size_t i) const {
    return wide.empty() ? PartsExp{FloatExp(values[i].re), FloatExp(values[i].im)} : wide[i];
  }
  [[nodiscard]] WrittenBla bla() const;
  [[nodiscard]] std::size_t bytes() const;

  /// Appends the step to a list of numbers, for the disk cache. Of `near`, only its presence is kept.
  void store(std::vector<Complex>& numbers) const;
  /// The inverse of `store`, which takes the step from the front of `numbers`. Returns whether it was near a point.
  bool load(std::span<const Complex>& numbers, const Program& program, std::size_t continuous);
};

/// Completes consecutive steps with what depends on those after them: `Logs::end` and `Logs::amplification`.
void look_ahead(std::span<WrittenStep> steps, const WrittenMap& map);

}  // namespace mandelreel
