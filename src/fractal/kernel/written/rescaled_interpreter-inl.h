// Runs the perturbed step of a written formula (one that the user typed as expressions) for offsets and reference
// values of any size. Each register has an exponent of its own, which its samples share.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_RESCALED_INTERPRETER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_RESCALED_INTERPRETER_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_RESCALED_INTERPRETER_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_RESCALED_INTERPRETER_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/written/interpreter-inl.h"
#include "fractal/reference/written_step.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

class RescaledInterpreter {
 public:
  /// `live` has a bit for each lane that holds a sample.
  RescaledInterpreter(Registers& registers, const Program& program, const WrittenStep& step, std::uint32_t live)
      : registers_(registers),
        program_(program),
        step_(step),
        live_(live),
        width_(static_cast<std::size_t>(std::bit_width(live))) {}

  /// Records that a register's values are its contents times 2^exponent, and brings the largest content near 1.
  void normalise(Register& held, std::int64_t exponent) {
    Vec largest = all(0.0);
    for (std::size_t i = 0; i < width_; i += lanes) {
      const Vec each = size(held.vector(i));
      largest = hn::Max(largest, hn::IfThenElseZero(hn::And(mask_of(live_ >> i), each < all(0x1p1020)), each));
    }
    const FloatExp most(greatest(largest), exponent);
    registers_.exponent_of(held) = most.exponent;
    const Vec factor = all(most.is_zero() ? 0.0 : pow2(exponent - most.exponent));
    fill(held, [&](std::size_t i) HWY_ATTR { return held.vector(i) * factor; });
  }

  /// Runs a routine whose inputs have been normalised.
  HWY_NOINLINE void run(const Routine& routine) {
    for (const Instruction& instruction : routine.instructions) {
      Register& to = registers_[instruction.to];
      if (instruction.op == Op::beside) {
        add_beside(to, instruction);
      } else {
        normalise(to, compute(to, instruction));
      }
    }
  }

 private:
  /// Below 2 to this power, only the first term of a Taylor series counts.
  static constexpr std::int64_t log_negligible = -60;
  /// Above 2 to this power, 1 is negligible beside a register's smallest value.
  static constexpr std::int64_t log_vast = 200;

  struct Operand {
    const Register* held;  ///< Null for a value that all samples share.
    Complex shared;
    std::int64_t exponent;

    [[nodiscard]] HWY_INLINE ComplexVec at(std::size_t i) const {
      return held != nullptr ? held->vector(i) : all(shared);
    }
    /// The values over 2^unit.
    [[nodiscard]] HWY_INLINE ComplexVec at(std::size_t i, std::int64_t unit) const {
      return at(i) * all(pow2(exponent - unit));
    }
  };

  [[nodiscard]] PartsExp shared_value(Address address) const {
    return address.bank == Bank::constants ? program_.wide_constants[address.index] : step_.value(address.index);
  }

  [[nodiscard]] Operand operand(Address address) const {
    if (address.is_register()) return {&registers_[address], {}, registers_.exponent_of(registers_[address])};
    const PartsExp value = shared_value(address);
    const std::int64_t exponent = std::max(value.re.exponent, value.im.exponent);
    return {nullptr, signed_narrow(value, exponent), exponent};
  }

  template <class Result>
  HWY_INLINE void fill(Register& to, const Result& result) const {
    for (std::size_t i = 0; i < width_; i += lanes) to.set(i, result(i));
  }

  /// The result keeps the offset's exponent, so that a part far smaller than the other is not lost.
  void add_beside(Register& to, const Instruction& instruction) {
    const Operand offset = operand(instruction.y);
    const auto part = [&](const FloatExp& x) {
      return x.mantissa * pow2(std::min(x.exponent - offset.exponent, log_vast));
    };
    const PartsExp value = shared_value(instruction.x);
    const ComplexVec reference = all(Complex{part(value.re), part(value.im)});
    fill(to, [&](std::size_t i) HWY_ATTR { return offset.at(i) + reference; });
    registers_.exponent_of(to) = offset.exponent;
  }

  /// Returns the result's exponent.
  std::int64_t compute(Register& to, const Instruction& instruction) {
    const Operand x = operand(instruction.x);
    const Operand y = operand(instruction.y);
    const auto gives = [&](std::int64_t exponent, const auto& result) HWY_ATTR {
      fill(to, result);
      return exponent;
    };
    using Index = std::size_t;
    const std::int64_t larger = std::max(x.exponent, y.exponent);
    switch (instruction.op) {
      case Op::add: return gives(larger, [&](Index i) HWY_ATTR { return x.at(i, larger) + y.at(i, larger); });
      case Op::subtract: return gives(larger, [&](Index i) HWY_ATTR { return x.at(i, larger) - y.at(i, larger); });
      case Op::multiply: return gives(x.exponent + y.exponent, [&](Index i) HWY_ATTR { return x.at(i) * y.at(i); });
      case Op::multiply_add: {
        const Operand addend = operand(instruction.addend);
        const std::int64_t unit = std::max(x.exponent + y.exponent, addend.exponent);
        return gives(
            unit, [&](Index i) HWY_ATTR { return mul_add(x.at(i, unit - y.exponent), y.at(i), addend.at(i, unit)); });
      }
      case Op::reciprocal: return gives(-x.exponent, [&](Index i) HWY_ATTR { return reciprocal(x.at(i)); });
      case Op::conjugate: return gives(x.exponent, [&](Index i) HWY_ATTR { return conj(x.at(i)); });
      case Op::real_part: return gives(x.exponent, [&](Index i) HWY_ATTR { return ComplexVec{x.at(i).re, all(0.0)}; });
      case Op::signed_by: return gives(x.exponent, [&](Index i) HWY_ATTR { return signed_by(x.at(i), y.at(i)); });
      case Op::crossing: return gives(x.exponent, [&](Index i) HWY_ATTR { return crossing(x.at(i), y.at(i)); });
      case Op::masked: return gives(x.exponent, [&](Index i) HWY_ATTR { return masked(x.at(i), y.at(i)); });
      case Op::below:
      case Op::at_most:
      case Op::is_zero: return gives(0, [&](Index i) HWY_ATTR { return stepped(instruction.op, x.at(i)); });
      case Op::exp_rest: return rest_of_exp(to, x);
      case Op::log_offset:
      case Op::log_rest: return offset_of_log(to, x, y.shared, instruction.op);
      default: assert(instruction.op == Op::copy); return gives(x.exponent, [&](Index i) HWY_ATTR { return x.at(i); });
    }
  }

  std::int64_t rest_of_exp(Register& to, const Operand& x) const {
    if (x.exponent < log_negligible) {
      fill(to, [&](std::size_t i) HWY_ATTR { return x.at(i) * x.at(i); });
      return 2 * x.exponent - 1;
    }
    Vec largest = all(0.0);
    for (std::size_t i = 0; i < width_; i += lanes) {
      const Vec each = x.at(i, 0).re;
      largest = hn::Max(largest, hn::IfThenElseZero(hn::And(mask_of(live_ >> i), each < all(1e12)), each));
    }
    const auto exponent = static_cast<std::int64_t>(greatest(largest) * std::numbers::log2e);
    const bool is_vast = exponent > 2 * log_vast;
    const ComplexVec shift = all(Complex{static_cast<double>(exponent) * std::numbers::ln2, 0});
    fill(to, [&](std::size_t i) HWY_ATTR { return is_vast ? x.at(i, 0) - shift : x.at(i, 0); });
    run_function(is_vast ? Op::exp : Op::exp_rest, to, to, {}, width_);
    return is_vast ? exponent : 0;
  }

  std::int64_t offset_of_log(Register& to, const Operand& x, Complex base, Op op) const {
    const bool is_rest = op == Op::log_rest;
    if (x.exponent < log_negligible) {
      fill(to, [&](std::size_t i) HWY_ATTR { return is_rest ? x.at(i) * x.at(i) * all(-0.5) : x.at(i); });
      return is_rest ? 2 * x.exponent : x.exponent;
    }
    const std::int64_t surplus = std::max<std::int64_t>(x.exponent - log_vast, 0);
    fill(to, [&](std::size_t i) HWY_ATTR { return x.at(i, surplus); });
    run_function(op, to, to, base, width_);
    if (is_rest) return surplus;
    const ComplexVec shift = all(Complex{static_cast<double>(surplus) * std::numbers::ln2, 0});
    fill(to, [&](std::size_t i) HWY_ATTR { return to.vector(i) + shift; });
    return 0;
  }

  Registers& registers_;
  const Program& program_;
  const WrittenStep& step_;
  std::uint32_t live_;
  std::size_t width_;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
