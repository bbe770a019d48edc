#pragma once

#include "base/numeric/big_complex.h"
#include "fractal/formula/formula.h"

namespace mandelreel {

/// An expression in a few kinds of operation, from which its derivatives and its perturbation follow.
struct Program {
  static constexpr std::size_t max_size = 400;
  /// The first instructions are the inputs, in this order.
  enum Input : std::uint16_t { z, c, previous, input_count };
  enum class Op : std::uint8_t {
    input,
    number,
    pi,
    add,
    subtract,
    multiply,
    reciprocal,
    conjugate,
    real_part,
    fold,
    exp,
    log
  };

  struct Instruction {
    Op op{};
    std::uint16_t a = 0;  ///< Earlier instructions, or for a number its place in `numbers`.
    std::uint16_t b = 0;
    bool varies = false;  ///< Whether it depends on an input.
    /// In z, or −1 if it is no polynomial of z.
    int degree = 0;
  };

  std::vector<Instruction> instructions;
  std::vector<Point> numbers;
  std::vector<std::uint16_t> varying;  ///< The instructions that do, but for the inputs.
  std::uint16_t result = 0;
  bool analytic = true;
  bool remembers = false;  ///< Whether it uses `previous`.
  /// The greatest power to which it may raise a small offset on the way.
  int highest_power = 1;

  /// A null expression is 0. Throws `ValueError` if it would be longer than `max_size`.
  Program(const Expression* expression, const Written& written);

  [[nodiscard]] std::size_t size() const { return instructions.size(); }
};

/// A written formula's programs, with its parameters' values in them.
struct WrittenMap {
  std::vector<Program> programs;  ///< Those of the steps, each once.
  std::vector<std::size_t> of_phase;
  Program start;
  double bailout;
  double converge;
  bool analytic = true;
  bool remembers = false;

  explicit WrittenMap(const Written& written);

  [[nodiscard]] const Program& step(std::size_t phase) const { return programs[of_phase[phase]]; }
  /// As `Formula::power`.
  [[nodiscard]] int power() const;
};

/// Runs a program in multiprecision.
class ExactProgram {
 public:
  /// The program must outlive it.
  ExactProgram(const Program& program, std::int64_t bits);

  const BigComplex& run(const BigComplex& z, const BigComplex& c, const BigComplex& previous);
  /// Of each instruction, in the last run. Those that do not vary have theirs from the start.
  [[nodiscard]] const std::vector<BigComplex>& values() const { return values_; }
  /// How the last run's result changes as an input moves along a direction, to the precision of that direction.
  [[nodiscard]] BigComplex tangent(Program::Input input, const BigComplex& direction) const;
  /// The derivative by an input. That by z has every digit, since it cancels near a critical point.
  [[nodiscard]] MatrixExp slope(Program::Input input) const;

 private:
  void evaluate(std::size_t index);

  const Program& program_;
  std::int64_t bits_;
  std::vector<BigComplex> values_;
};

}  // namespace mandelreel
