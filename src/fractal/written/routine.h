// Nodes of a formula's `Graph` as a list of instructions, which the kernel interprets for a block of samples at a time.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "fractal/written/graph.h"

namespace mandelreel {

/// Where values are kept. The first five banks hold *registers*, which have a value for each sample.
enum class Bank : std::uint8_t {
  now,    ///< The variables before the step.
  next,   ///< The variables after the step.
  given,  ///< c and its derivatives.
  notes,  ///< Results other than the variables.
  scratch,
  constants,
  coefficients  ///< The values that belong to one step of a reference orbit.
};

struct Address {
  Bank bank = Bank::scratch;
  std::uint32_t index = 0;

  [[nodiscard]] bool is_register() const { return bank < Bank::constants; }
};

struct Instruction {
  Op op{};
  Address to;
  Address x, y;    ///< In an addition or a product y is a register, and x a register or a shared value.
  Address addend;  ///< For `Op::multiply_add`.
};

/// The nodes that fill the banks which all samples share.
struct SharedValues {
  std::vector<NodeId> constants;
  std::vector<NodeId> coefficients;
};

struct Routine {
  std::vector<Instruction> instructions;
  /// How many instructions at the start depend on c alone. Their results stay in their registers, so they need not run
  /// again for the next step of the same samples.
  std::size_t prologue = 0;
  std::uint32_t scratch_size = 0;  ///< The registers that it uses in `Bank::scratch`.
  std::size_t cost = 0;            ///< For one sample and without the prologue, in plain steps of z² + c.
  std::size_t number = 0;          ///< Tells it from the formula's other routines, counting from 0.

  Routine() = default;
  /// Computes each node of `outputs` into its address. Adds the shared values that it needs to `shared`.
  Routine(const Graph& graph, const std::map<NodeId, Address>& inputs,
          std::span<const std::pair<NodeId, Address>> outputs, SharedValues& shared);
};

}  // namespace mandelreel
