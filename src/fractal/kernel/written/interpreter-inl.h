// Runs a `Routine` of a written formula (one that the user typed as expressions) in doubles. Each instruction is one
// loop over a block of samples, so the processor spends its time on arithmetic and not on finding out what to do. Where
// there is a `NativeRoutine`, its machine code takes the arithmetic.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERPRETER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERPRETER_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERPRETER_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERPRETER_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/written/functions-inl.h"
#include "fractal/kernel/written/registers-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// For lambdas that must be inlined.
#define MANDELREEL_INLINE __attribute__((always_inline)) HWY_ATTR

/// The banks that all samples share.
struct SharedBanks {
  const Complex* constants;
  const Complex* coefficients = nullptr;

  [[nodiscard]] HWY_INLINE const Complex& operator[](Address address) const {
    return (address.bank == Bank::constants ? constants : coefficients)[address.index];
  }
};

/// Runs an instruction whose arithmetic takes far longer than a call. Its second operand, if it has one, is `y` or
/// `held`.
HWY_NOINLINE inline void run_function(Op op, Register& to, const Register& x, Complex y, std::size_t width,
                                      const Register* held = nullptr) {
  const auto each = [&](const auto& function) HWY_ATTR {
    for (std::size_t i = 0; i < width; i += lanes) to.set(i, function(x.vector(i)));
  };
  switch (op) {
    case Op::exp: return each([](ComplexVec z) HWY_ATTR { return exponential(z); });
    case Op::opposite_exp:
      for (std::size_t i = 0; i < width; i += lanes) to.set(i, opposite_exponential(x.vector(i), held->vector(i)));
      return;
    case Op::below:
    case Op::at_most:
    case Op::is_zero:
    case Op::floor: return each([&](ComplexVec z) HWY_ATTR { return stepped(op, z); });
    case Op::capped_exp: return each([](ComplexVec z) HWY_ATTR { return capped_exponential(z); });
    case Op::log: return each([](ComplexVec z) HWY_ATTR { return logarithm(z); });
    case Op::sqrt: return each([](ComplexVec z) HWY_ATTR { return square_root(z); });
    case Op::nonzero: return each([](ComplexVec z) HWY_ATTR { return nonzero(z); });
    case Op::exp_rest: return each([](ComplexVec z) HWY_ATTR { return exp_rest(z); });
    case Op::log_offset: return each([&](ComplexVec z) HWY_ATTR { return log_offset<false>(z, all(y)); });
    case Op::log_rest: return each([&](ComplexVec z) HWY_ATTR { return log_offset<true>(z, all(y)); });
    default: assert(false);
  }
}

/// Runs one instruction for the first `Width` lanes. Only the first `width` are needed.
template <std::size_t Width>
HWY_INLINE void run_instruction(const Instruction& instruction, const Registers& registers, SharedBanks shared,
                                std::size_t width) {
  Register& to = registers[instruction.to];
  const auto each = [&](const auto& result) MANDELREEL_INLINE {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < Width; i += lanes) to.set(i, result(i));
  };
  const auto lanes_of = [&](Address address) MANDELREEL_INLINE {
    return [&held = registers[address]](std::size_t i) MANDELREEL_INLINE { return held.vector(i); };
  };
  // Calls `use` with a function that gives an operand's vectors, which are all the same for a shared value.
  const auto with = [&](Address address, const auto& use) MANDELREEL_INLINE {
    if (address.is_register()) return use(lanes_of(address));
    use([value = all(shared[address])](std::size_t) MANDELREEL_INLINE { return value; });
  };
  const auto unary = [&](const auto& function) MANDELREEL_INLINE {
    each([&, x = lanes_of(instruction.x)](std::size_t i) MANDELREEL_INLINE { return function(x(i)); });
  };
  const auto binary = [&](Address any, Address held, const auto& function) MANDELREEL_INLINE {
    with(any, [&, y = lanes_of(held)](const auto& x) MANDELREEL_INLINE {
      each([&](std::size_t i) MANDELREEL_INLINE { return function(x(i), y(i), i); });
    });
  };
  const auto& [op, target, x, y, addend] = instruction;
  using V = ComplexVec;
  using Index = std::size_t;
  switch (op) {
    case Op::add:
    case Op::beside: return binary(x, y, [](V a, V b, Index) MANDELREEL_INLINE { return a + b; });
    case Op::subtract: return binary(x, y, [](V a, V b, Index) MANDELREEL_INLINE { return a - b; });
    case Op::multiply: return binary(x, y, [](V a, V b, Index) MANDELREEL_INLINE { return a * b; });
    case Op::multiply_add:
      return with(addend, [&](const auto& sum) MANDELREEL_INLINE {
        binary(instruction.x, instruction.y,
               [&](V a, V b, Index i) MANDELREEL_INLINE { return mul_add(a, b, sum(i)); });
      });
    case Op::signed_by: return binary(y, x, [](V by, V z, Index) MANDELREEL_INLINE { return signed_by(z, by); });
    case Op::crossing: return binary(y, x, [](V by, V z, Index) MANDELREEL_INLINE { return crossing(z, by); });
    case Op::reciprocal: return unary([](V z) MANDELREEL_INLINE { return reciprocal(z); });
    case Op::conjugate: return unary([](V z) MANDELREEL_INLINE { return conj(z); });
    case Op::real_part: return unary([](V z) MANDELREEL_INLINE { return V{z.re, all(0.0)}; });
    case Op::fold: return unary([](V z) MANDELREEL_INLINE { return V{hn::Abs(z.re), hn::Abs(z.im)}; });
    case Op::masked:
      if (y.is_register()) return binary(x, y, [](V z, V by, Index) MANDELREEL_INLINE { return masked(z, by); });
      return unary([by = all(shared[instruction.y])](V z) MANDELREEL_INLINE { return masked(z, by); });
    case Op::opposite_exp: return run_function(op, to, registers[x], {}, width, &registers[y]);
    case Op::copy: return with(x, each);
    default: run_function(op, to, registers[x], y.is_register() ? Complex{} : shared[y], width);
  }
}

/// Runs instructions for at least the first `width` lanes.
HWY_NOINLINE inline void interpret(std::span<const Instruction> instructions, const Registers& registers,
                                   SharedBanks shared, std::size_t width) {
  for (const Instruction& instruction : instructions) {
    width > block_size / 4 ? run_instruction<block_size>(instruction, registers, shared, width)
                           : run_instruction<block_size / 4>(instruction, registers, shared, width);
  }
}

/// Runs the routines of one formula at a time, and compiles each when it is first run.
class RoutineRunner {
 public:
  void prepare(std::shared_ptr<const WrittenMap> map, bool machine_code) {
    if (map != map_ || machine_code != machine_code_) native_.clear();
    map_ = std::move(map);
    machine_code_ = machine_code;
    native_.resize((map_->programs.size() + 1) * map_->start.routines().size());
  }

  /// Must be called when `Bank::given` changes.
  void forget_prologue() { last_ = nullptr; }

  /// Runs one of a program's routines for at least the first `width` lanes, which may not grow until `Bank::given`
  /// changes.
  HWY_INLINE void run(const Program& program, const Routine& routine, const Registers& registers, std::size_t width,
                      const Complex* coefficients = nullptr) {
    std::unique_ptr<const NativeRoutine>& native = native_[routine.number];
    if (HWY_UNLIKELY(!native))
      native = std::make_unique<const NativeRoutine>(routine, program.constants, machine_code_ ? native_lanes : 0);
    const std::span<const Instruction> instructions = routine.instructions;
    const SharedBanks shared{program.constants.data(), coefficients};
    std::size_t done = std::exchange(last_, &routine) == &routine ? routine.prologue : 0;
    for (const NativeRoutine::Loop& loop : native->loops()) {
      if (loop.first < done) continue;
      if (loop.first > done) interpret(instructions.subspan(done, loop.first - done), registers, shared, width);
      native->run(loop, registers.banks(), coefficients, width);
      done = loop.end;
    }
    if (done < instructions.size()) interpret(instructions.subspan(done), registers, shared, width);
  }

 private:
  static constexpr std::size_t native_lanes = HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3 ? lanes : 0;

  std::shared_ptr<const WrittenMap> map_;
  bool machine_code_ = false;
  const Routine* last_ = nullptr;  ///< The routine whose prologue's results are in the registers.
  std::vector<std::unique_ptr<const NativeRoutine>> native_;  ///< By `Routine::number`.
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
