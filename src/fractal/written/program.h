#pragma once

#include "fractal/formula/formula.h"
#include "fractal/written/operations.h"

namespace mandelreel {

/// One expression of a written formula (one that the user typed as expressions), compiled to a list of instructions
/// that the kernel interprets.
struct Program {
  static constexpr std::size_t max_size = 400;  ///< The most instructions in a program.
  /// The first instructions are the inputs, in this order.
  enum Input : std::uint16_t { z, c, previous, input_count };

  struct Instruction {
    Op op{};
    std::uint16_t a = 0;  ///< `a` and `b` index the operands in `instructions`. For `Op::number` they index `numbers`.
    std::uint16_t b = 0;
    bool varies = false;  ///< Whether the value depends on an input.
    /// The value's degree as a polynomial in z, or −1 if it is not one.
    int degree = 0;
  };

  std::vector<Instruction> instructions;
  std::vector<Point> numbers;
  /// The indexes of the instructions that depend on an input, without the inputs themselves.
  std::vector<std::uint16_t> varying;
  std::uint16_t result = 0;  ///< The index of the instruction that gives the expression's value.
  bool analytic = true;
  bool remembers = false;  ///< Whether the expression uses `previous`, the z of the step before.
  /// The greatest power to which any instruction may raise a small offset.
  int highest_power = 1;

  /// A null expression compiles to 0. Throws `ValueError` if the program would exceed `max_size` instructions.
  Program(const Expression* expression, const Written& written);

  [[nodiscard]] std::size_t size() const { return instructions.size(); }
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
  bool remembers = false;

  explicit WrittenMap(const Written& written);

  [[nodiscard]] const Program& step(std::size_t phase) const { return programs[of_phase[phase]]; }
  /// The highest degree in z of the polynomial steps, clamped between 2 and `Formula::max_power`.
  [[nodiscard]] int power() const;
};

/// Runs a program in multiprecision.
class ExactProgram {
 public:
  /// `program` must outlive this object.
  ExactProgram(const Program& program, std::int64_t bits);

  const BigComplex& run(const BigComplex& z, const BigComplex& c, const BigComplex& previous);
  /// Each instruction's value in the last run. Constant instructions have their values from construction.
  [[nodiscard]] const std::vector<BigComplex>& values() const { return values_; }
  /// The directional derivative of the last run's result by one input, to the precision of `direction`.
  [[nodiscard]] BigComplex tangent(Program::Input input, const BigComplex& direction) const;
  /// The Jacobian of the last run's result by one input. The Jacobian by z is computed at full precision, since its
  /// terms cancel near a critical point.
  [[nodiscard]] MatrixExp slope(Program::Input input) const;

 private:
  void evaluate(std::size_t index);

  const Program& program_;
  std::int64_t bits_;
  std::vector<BigComplex> values_;
};

}  // namespace mandelreel
