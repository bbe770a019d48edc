#pragma once

#include <memory>
#include <span>
#include <vector>

#include "fractal/written/routine.h"

namespace mandelreel {

/// A `Routine` compiled to machine code for x86-64, which keeps values in the processor's registers from one
/// instruction to the next. It gives the same numbers as the interpreter. Each run of arithmetic instructions becomes
/// one loop over the samples, and the interpreter takes the instructions between them.
class NativeRoutine {
 public:
  /// A register holds this many real parts, and then as many imaginary ones.
  static constexpr std::size_t register_lanes = 32;

  /// Consecutive instructions that have been compiled.
  struct Loop {
    std::size_t first = 0;
    std::size_t end = 0;
    const void* entry = nullptr;
  };

  /// `lanes` is the doubles in one of the processor's vectors: 4 for AVX2, and 8 for AVX-512. With any other number, on
  /// another kind of processor, or where the system forbids making code, there are no loops.
  NativeRoutine(const Routine& routine, std::span<const Complex> constants, std::size_t lanes);
  NativeRoutine(const NativeRoutine&) = delete;
  NativeRoutine& operator=(const NativeRoutine&) = delete;
  ~NativeRoutine();

  [[nodiscard]] const std::vector<Loop>& loops() const { return loops_; }
  /// Runs a loop for at least the first `width` lanes, which must be 1 or more. `banks` points to the first register of
  /// each bank of registers, in the order of `Bank`. One thread at a time may call this.
  void run(const Loop& loop, const void* banks, const Complex* coefficients, std::size_t width) const;

 private:
  class Assembler;

  std::unique_ptr<Assembler> assembler_;
  std::vector<Loop> loops_;
};

}  // namespace mandelreel
