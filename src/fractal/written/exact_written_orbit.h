#pragma once

#include <optional>
#include <vector>

#include "fractal/written/block_matrix.h"
#include "fractal/written/exact_program.h"
#include "fractal/written/program.h"

namespace mandelreel {

/// The derivatives of the continuous variables after a step.
struct StepSlopes {
  BlockMatrix by_variables;
  BlockMatrix by_c;

  /// Reads them from a run of `program`.
  static StepSlopes of(const Program& program, const ExactProgram& run, const WrittenMap& map);
};

/// An orbit of a written formula (one that the user typed as expressions) in multiprecision, with its derivative by
/// whichever of z₀ and c the view varies.
class ExactWrittenOrbit {
 public:
  /// Where an orbit is, apart from its derivative.
  struct State {
    std::vector<BigComplex> variables;
    std::size_t phase = 0;  ///< The index of the next step among the formula's steps.
  };

  /// What each step computes, beyond the variables and their derivatives.
  enum class Detail {
    none,
    margins,      ///< What `ending` needs.
    coefficients  ///< Those, and all that a step of a reference orbit holds.
  };
  enum class Ending { none, escaped, converged, failed_condition };

  /// Without `from`, the orbit begins at the formula's `start`. Variables that `from` lacks begin at 0. `map` must
  /// outlive the orbit.
  ExactWrittenOrbit(const WrittenMap& map, const std::optional<State>& from, const Point& c, bool varies_z,
                    std::int64_t bits, Detail detail = Detail::margins);

  /// Takes one step. The returned program holds that step's values until the next call.
  const ExactProgram& step();
  /// Whether the last step ended the orbit.
  [[nodiscard]] Ending ending() const;

  /// The run of the formula's `start`, if the orbit began there.
  [[nodiscard]] const std::optional<ExactProgram>& start() const { return start_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] const BigComplex& z() const { return state_.variables.front(); }
  /// The derivative of z, or of another variable.
  [[nodiscard]] MatrixExp d(std::size_t variable = 0) const {
    return variable < d_.rows ? d_.at(variable, 0) : MatrixExp();
  }
  /// Whether z is not finite, or is too large for a double in a formula that has no bailout.
  [[nodiscard]] bool has_overflowed() const;
  /// `d` applied to a fixed oblique direction: one number that settles when `d` does, for a `CycleDetector`.
  [[nodiscard]] ComplexExp d_along_a_slant() const { return applied(d(), ComplexExp(Complex{0.8, 0.6})); }
  /// The derivatives of the last step, or before any step those of the start.
  [[nodiscard]] const StepSlopes& slopes() const { return slopes_; }

 private:
  void run(const Program& program, ExactProgram& exact);

  const WrittenMap& map_;
  std::optional<ExactProgram> start_;
  std::vector<ExactProgram> programs_;
  State state_;
  BlockMatrix d_;
  StepSlopes slopes_;
  std::size_t last_program_ = 0;
  bool varies_z_;
};

/// The orbit of a point of the picture: its c, or in a Julia set its z₀. `map` must be the formula's.
ExactWrittenOrbit orbit_of_pixel(const WrittenMap& map, const Formula& formula, const Point& pixel, std::int64_t bits);

}  // namespace mandelreel
