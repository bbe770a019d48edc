#pragma once

#include "base/numeric/exact_orbit.h"
#include "fractal/reference/orbit_following.h"

namespace mandelreel {

/// An orbit of any built-in formula in multiprecision, with its derivative d by whichever of z₀ and c the view varies.
class TrackedOrbit {
 public:
  /// `phase` is the index of the orbit's first step among the formula's steps.
  TrackedOrbit(const Formula& formula, const Seed& seed, std::int64_t bits, std::size_t phase = 0)
      : steps_(formula.steps()),
        exact_(seed.z, seed.c, formula.power(), bits),
        phase_(phase),
        varies_z_(seed.varies_z),
        d_(varies_z_ ? Matrix::identity() : Matrix{}) {}

  StepValues step() {
    const Step& step = steps_[phase_];
    const StepValues step_values = exact_.step(step);
    slope_ = step_values.slope(step);
    d_ = varies_z_ ? slope_ * d_ : slope_ * d_ + MatrixExp(Matrix::identity());
    phase_ = phase_ + 1 == steps_.size() ? 0 : phase_ + 1;
    return step_values;
  }

  [[nodiscard]] PartsExp parts() const { return exact_.parts(); }
  [[nodiscard]] ComplexExp z() const { return exact_.value(); }
  [[nodiscard]] LongComplex long_z() const { return exact_.long_value(); }
  [[nodiscard]] const MatrixExp& d() const { return d_; }
  /// The derivative of the last step by z.
  [[nodiscard]] const MatrixExp& slope() const { return slope_; }
  [[nodiscard]] std::size_t phase() const { return phase_; }

  /// `d` applied to a fixed oblique direction: one number that settles when `d` does, for a `CycleDetector`.
  [[nodiscard]] ComplexExp d_along_a_slant() const { return applied(d_, ComplexExp(Complex{0.8, 0.6})); }

 private:
  std::vector<Step> steps_;
  ExactOrbit exact_;
  std::size_t phase_;
  bool varies_z_;
  MatrixExp d_;
  MatrixExp slope_;
};

}  // namespace mandelreel
