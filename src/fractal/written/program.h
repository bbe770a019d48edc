// A formula that the user typed, compiled. Its *variables* are the values that last from step to step: z, and then
// `previous` if the formula reads that. d is a value's derivative by the sample's position, and an *offset* is a
// sample's value minus the reference orbit's.
#pragma once

#include <memory>
#include <optional>

#include "base/numeric/step.h"
#include "fractal/formula/formula.h"
#include "fractal/written/routine.h"

namespace mandelreel {

constexpr std::size_t max_variables = 2;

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
  /// The orbit ends with this step if either is below 0: the first by escaping, and the second by converging.
  std::array<NodeId, 2> margins{Graph::one, Graph::one};
  /// The derivatives of each result by each variable and then by c, row by row: along 1, and along i.
  std::vector<std::array<NodeId, 2>> slopes;
  int degree = 0;         ///< As in `Translation`.
  int highest_power = 1;  ///< The greatest power to which an operation may raise a variable.

  /// The values that the routines read. The first coefficients are the variables.
  SharedValues shared;
  std::vector<Complex> constants;  ///< The values of `shared.constants`.
  std::vector<PartsExp> wide_constants;
  /// The nodes that the results and the margins are computed from, and that vary.
  std::vector<NodeId> varying;

  /// Takes the variables and their derivatives through the step.
  Routine plain;
  /// The same, with their rounding errors.
  Routine watched;
  /// As `plain`, and notes the `singular_values` values, with their derivatives, whose zeros are poles or branch
  /// points.
  Routine probing;
  std::size_t singular_values = 0;
  /// Takes the variables' offsets and their derivatives through the step.
  Routine perturbed;
  /// The same, and notes the two margins, and then `cuts` values that are below 0 where a sample lies on the other side
  /// of a branch cut than the reference.
  Routine judged;
  std::size_t cuts = 0;

  [[nodiscard]] std::array<const Routine*, 5> routines() const {
    return {&plain, &watched, &probing, &perturbed, &judged};
  }
};

/// A written formula's programs, with its parameters' values in them.
struct WrittenMap {
  std::vector<Program> programs;  ///< The steps' programs. Consecutive repeats of a step share one.
  /// For each phase (an index among the formula's steps), an index into `programs`.
  std::vector<std::size_t> of_phase;
  Program start;
  double bailout;
  double converge;
  bool analytic = true;
  std::size_t variables = 1;
  bool shrinks_vast_z = false;  ///< Whether every vast z comes back, as under Newton's method.
  /// Whether that is so, the formula tests convergence, and no bailout is given. Then only a pole ends an orbit by
  /// escaping.
  bool returns_from_infinity = false;
  /// The greatest |z| from which no operation of a step overflows a double.
  double plain_range;

  /// Throws `ValueError` if an expression is too long.
  explicit WrittenMap(const Written& written);
  /// The same, but each thread keeps the last that it compiled.
  static std::shared_ptr<const WrittenMap> of(const Formula& formula);

  [[nodiscard]] const Program& step(std::size_t phase) const { return programs[of_phase[phase]]; }
  /// The highest degree in z of the polynomial steps, clamped between 2 and `Formula::max_power`.
  [[nodiscard]] int power() const;
};

/// A number rounded to doubles, over 2^unit. A part that is too small for that keeps its sign.
Complex signed_narrow(const PartsExp& value, std::int64_t unit = 0);

}  // namespace mandelreel
