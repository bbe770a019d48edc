// A formula that the user typed, compiled. Its *variables* are the values that last from step to step. The first is
// called z here, whatever its name in the formula, and the discrete ones, such as counters, come last. d is a value's
// derivative by the sample's position, and an *offset* is a sample's value minus the reference orbit's.
#pragma once

#include <memory>
#include <optional>

#include "base/numeric/step.h"
#include "fractal/formula/formula.h"
#include "fractal/written/routine.h"
#include "fractal/written/statements.h"

namespace mandelreel {

constexpr std::size_t max_variables = 32;

/// The rounding error of a double, as a share of its size, in no special direction.
constexpr Complex step_rounding{0.8 * 0x1p-53, 0.6 * 0x1p-53};

/// A value takes consecutive registers, in this order. An analytic formula leaves `down` unused.
enum class ValuePart : std::uint32_t {
  value,
  along,  ///< d along a tile's rows.
  down,   ///< d along its columns.
  error,  ///< The rounding error so far, in `Program::watched`.
  count
};

/// The index in its bank of one part of value number `number`.
constexpr std::uint32_t register_of(std::size_t number, ValuePart part) {
  return static_cast<std::uint32_t>(number) * static_cast<std::uint32_t>(ValuePart::count) +
         static_cast<std::uint32_t>(part);
}

/// One of the formula's steps, or its start, which gives the variables' first values.
struct Program {
  Graph graph;
  NodeId c = 0;
  std::vector<NodeId> variables;  ///< The inputs.
  std::vector<NodeId> results;    ///< The variables after the step.
  /// The orbit ends with this step if one is below 0: the first by escaping, the second by converging, and the third by
  /// failing the formula's condition.
  std::array<NodeId, 3> margins{Graph::one, Graph::one, Graph::one};
  /// The derivatives of each continuous result by each continuous variable and then by c, row by row: along 1, and
  /// along i.
  std::vector<std::array<NodeId, 2>> slopes;
  int degree = 0;         ///< z's, as in `Operand`.
  int highest_power = 1;  ///< The greatest power to which an operation may raise a variable.

  /// The values that the routines read. The first coefficients are the variables.
  SharedValues shared;
  std::vector<Complex> constants;  ///< The values of `shared.constants`.
  std::vector<PartsExp> wide_constants;
  /// The nodes that the results and the margins are computed from, and that vary.
  std::vector<NodeId> varying;

  /// Takes the variables and their derivatives through the step, and notes the last margin if there is a condition.
  Routine plain;
  /// The same, with their rounding errors.
  Routine watched;
  /// As `plain`, and notes the `singular_values` values, with their derivatives, whose zeros are poles or branch
  /// points.
  Routine probing;
  std::size_t singular_values = 0;
  /// Takes the variables' offsets and their derivatives through the step.
  Routine perturbed;
  /// The same, and notes the margins, and then `cuts` values that are below 0 where a sample lies on the other side of
  /// a branch cut or a seam than the reference.
  Routine judged;
  std::size_t cuts = 0;

  [[nodiscard]] std::array<const Routine*, 5> routines() const {
    return {&plain, &watched, &probing, &perturbed, &judged};
  }
};

/// What a formula's condition compares with a constant. Smooth counts are interpolated in it.
struct Gauge {
  std::size_t variable;
  Measure measure;
  double limit;
  bool shrinks;  ///< Whether the orbit ends below the limit, and not above it.
};

/// A written formula's programs, with its parameters' values in them.
struct WrittenMap {
  std::vector<Program> programs;  ///< The steps' programs. Consecutive repeats of a step share one.
  /// For each phase (an index among the formula's steps), an index into `programs`.
  std::vector<std::size_t> of_phase;
  Program start;
  double bailout;
  double bailout_norm;  ///< The greatest |z|² with which an orbit goes on.
  double converge;
  bool has_condition = false;  ///< Whether orbits also end by a condition other than those two.
  std::optional<Gauge> gauge;
  bool analytic = true;
  std::size_t variables = 1;
  std::size_t continuous = 1;  ///< How many of the variables are not discrete.
  std::size_t shown = 0;       ///< The variable whose last value colourings read.
  bool has_seams = false;      ///< Whether a comparison of order, or a rounding, makes a step or the start jump.
  bool steps_read_c = false;
  /// Whether z, and perhaps z a step before, are all that an orbit remembers. Only then can a sample go over to the
  /// orbit of a critical point.
  bool rebases = true;
  bool shrinks_vast_z = false;  ///< Whether every vast z comes back, as under Newton's method.
  /// Whether that is so, the formula tests convergence, and no bailout is given. Then only a pole ends an orbit by
  /// escaping.
  bool returns_from_infinity = false;
  /// The greatest |z| from which no operation of a step overflows a double.
  double plain_range;

  /// Throws `ValueError` as `translate` does.
  explicit WrittenMap(const Written& written, bool is_julia = false);
  /// The same, but each thread keeps the last that it compiled.
  static std::shared_ptr<const WrittenMap> of(const Formula& formula);

  [[nodiscard]] const Program& step(std::size_t phase) const { return programs[of_phase[phase]]; }
  /// Whether a step is one analytic function of z and c, and an orbit ends only by escaping or converging.
  [[nodiscard]] bool is_one_function() const {
    return analytic && variables == 1 && programs.size() == 1 && !has_seams && !has_condition;
  }
  /// Whether a disc of samples can share a series. Its probes test for poles and for the bailout, but not for seams.
  [[nodiscard]] bool has_series() const { return analytic && rebases && !has_seams && !has_condition; }
  /// The highest degree in z of the polynomial steps, clamped between 2 and `Formula::max_power`.
  [[nodiscard]] int power() const;
};

/// A number rounded to doubles, over 2^unit. A part that is too small for that keeps its sign.
Complex signed_narrow(const PartsExp& value, std::int64_t unit = 0);

}  // namespace mandelreel
