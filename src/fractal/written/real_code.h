// Instructions of a `Routine` as operations on real numbers, from which native_routine.cpp makes machine code. They
// round exactly as the interpreter's do, but leave out the terms that are 0, as for a real constant.
#pragma once

#include <span>
#include <vector>

#include "fractal/written/routine.h"

namespace mandelreel {

struct RealOperation {
  enum class Kind : std::uint8_t {
    load,   ///< One part of the register or the shared value at `address`.
    bits,   ///< The number with these `bits`.
    store,  ///< Operand 0 to one part of the register at `address`.
    add,
    subtract,
    multiply,
    divide,
    multiply_add,       ///< Operands 0 × 1 + 2, rounded once.
    multiply_subtract,  ///< Operands 2 − 0 × 1, rounded once.
    floor,
    // These three give all bits set where they hold, and none elsewhere.
    less,
    at_most,
    equal,
    bit_and,
    bit_and_not,  ///< The bits of operand 1 that operand 0 lacks.
    bit_xor,
    subtract_bits  ///< As 64-bit integers.
  };

  Kind kind{};
  std::vector<std::size_t> operands{};  ///< The indexes of earlier operations.
  Address address{};
  bool is_imaginary = false;  ///< Which part is at `address`.
  std::uint64_t bits = 0;
};

/// Whether `real_code` takes an instruction. The others call a function.
bool is_arithmetic(Op op);

/// Translates a routine's instructions from `first` up to `end`, and drops unused results. All must be
/// `is_arithmetic`, and on one side of the prologue's end. `constants` are the values of `Bank::constants`. A load's
/// value is that from before any store.
std::vector<RealOperation> real_code(const Routine& routine, std::size_t first, std::size_t end,
                                     std::span<const Complex> constants);

}  // namespace mandelreel
