#pragma once

#include <utility>

#include "fractal/written/program.h"

namespace mandelreel {

/// The derivatives of one step by its inputs.
struct StepSlopes {
  MatrixExp by_z;
  MatrixExp by_c;
  MatrixExp by_previous;
};

/// An orbit of a written formula (one that the user typed as expressions) in multiprecision, with its derivative by
/// whichever of z₀ and c the view varies. It serves for reference orbits, and for samples that doubles cannot iterate
/// accurately.
class ExactWrittenOrbit {
 public:
  /// Without `z`, the orbit begins at the formula's `start`. `phase` is the index of the first step among the formula's
  /// steps. `map` must outlive the orbit.
  ExactWrittenOrbit(const WrittenMap& map, const std::optional<BigComplex>& z, const Point& c, bool varies_z,
                    std::int64_t bits, std::size_t phase = 0)
      : map_(map),
        start_(map.start, bits),
        c_(c, bits),
        previous_(ComplexExp(), bits),
        phase_(phase),
        varies_z_(varies_z) {
    for (const Program& program : map.programs) programs_.emplace_back(program, bits);
    z_ = z ? z->with_bits(bits) : start_.run(previous_, c_, previous_);
    d_ = varies_z ? MatrixExp(Matrix::identity()) : z ? MatrixExp() : start_.slope(Program::c);
  }

  /// Takes one step. The returned program holds that step's intermediate values until the next call.
  const ExactProgram& step() {
    ExactProgram& program = programs_[map_.of_phase[phase_]];
    const BigComplex next = program.run(z_, c_, previous_);
    slopes_ = {program.slope(Program::z), varies_z_ ? MatrixExp() : program.slope(Program::c),
               program.slope(Program::previous)};
    d_previous_ = std::exchange(d_, slopes_.by_z * d_ + slopes_.by_c + slopes_.by_previous * d_previous_);
    previous_ = std::exchange(z_, next);
    phase_ = (phase_ + 1) % map_.of_phase.size();
    return program;
  }

  /// The distance in the plane by which the last step missed the bailout or the convergence test, whichever is nearer.
  /// Zero or less means that the orbit has ended.
  [[nodiscard]] FloatExp clearance() const {
    if (!z_.is_finite()) return {};
    const FloatExp inside = FloatExp(map_.bailout) - abs(z_.value());
    return map_.converge > 0 ? std::min(inside, abs((z_ - previous_).value()) - FloatExp(map_.converge)) : inside;
  }

  [[nodiscard]] const ExactProgram& start() const { return start_; }
  [[nodiscard]] const BigComplex& z() const { return z_; }
  [[nodiscard]] const BigComplex& previous() const { return previous_; }
  [[nodiscard]] const MatrixExp& d() const { return d_; }
  [[nodiscard]] const MatrixExp& d_previous() const { return d_previous_; }
  /// `d` applied to a fixed oblique direction: one number that settles when `d` does, for a `CycleDetector`.
  [[nodiscard]] ComplexExp d_along_a_slant() const { return applied(d_, ComplexExp(Complex{0.8, 0.6})); }
  /// The derivatives of the last step.
  [[nodiscard]] const StepSlopes& slopes() const { return slopes_; }
  [[nodiscard]] std::size_t phase() const { return phase_; }

 private:
  const WrittenMap& map_;
  ExactProgram start_;
  std::vector<ExactProgram> programs_;
  BigComplex c_, z_, previous_;
  MatrixExp d_, d_previous_;
  StepSlopes slopes_;
  std::size_t phase_;
  bool varies_z_;
};

}  // namespace mandelreel
