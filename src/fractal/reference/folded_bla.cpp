#include "fractal/reference/folded_bla.h"

#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

/// log2 of how far a value is from the nearest fold of a reflection.
double log_clearance(const Reflection& reflection, const PartsExp& value) {
  return std::min(reflection.abs_x ? log2(value.re) : Bla::unbounded,
                  reflection.abs_y ? log2(value.im) : Bla::unbounded);
}

Bla::Validity validity(double z, double c) { return {static_cast<float>(z), static_cast<float>(c)}; }

}  // namespace

FoldedBla folded_bla_over(const Step& step, const StepValues& step_values, double escape_norm) {
  const ComplexExp z = step_values.z.whole();
  const MatrixExp slope = step_values.slope(step);
  // As in `bla_over`: a step drops a share (power − 1) |z| / 2|Z|, and no BLA may skip a step that has escaped.
  const double reach = norm(z.narrow()) > escape_norm + escape_slack ? -Bla::unbounded
                                                                     : rough_log2(z) + 1 - rough_log2(step.power - 1.0);
  const double clear = std::min(log_clearance(step.before, step_values.z),
                                log_clearance(step.after, step_values.power) - log2(widest(slope)));
  return {slope, MatrixExp(Matrix::identity()), validity(reach, Bla::unbounded), validity(clear, Bla::unbounded)};
}

}  // namespace mandelreel
