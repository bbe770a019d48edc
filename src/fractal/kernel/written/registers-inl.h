// The memory in which the routines of a written formula (one that the user typed as expressions) work, for a *block* of
// up to 32 samples. d is a value's derivative by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_REGISTERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_REGISTERS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_REGISTERS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_REGISTERS_INL_H
#endif

#include <hwy/highway.h>

#include <numeric>
#include <utility>
#include <vector>

#include "fractal/kernel/common/derivative-inl.h"
#include "fractal/written/native_routine.h"
#include "fractal/written/program.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Enough samples that finding an instruction's operands costs little beside its arithmetic, and few enough that the
/// registers stay in the nearest cache.
constexpr std::size_t block_size = NativeRoutine::register_lanes;

using Register = ComplexArray<block_size>;

/// A vector of values with their derivatives.
template <class Derivative>
struct Varying {
  ComplexVec z;
  VectorOf<Derivative> d;
};

/// The same for one sample.
template <class Derivative>
struct LoneVarying {
  Complex z;
  Derivative d;
};

HWY_INLINE Jacobian operator-(const Jacobian& a, const Jacobian& b) { return {a.x - b.x, a.y - b.y}; }

/// The derivative of a value times a constant.
HWY_INLINE ComplexVec rotated(ComplexVec d, Complex factor) { return d * all(factor); }
HWY_INLINE Jacobian rotated(const Jacobian& d, Complex factor) { return {d.x * all(factor), d.y * all(factor)}; }

/// The consecutive registers of one value, in the order of `ValuePart`.
template <class Derivative>
struct ValueRegisters {
  static constexpr std::size_t used = is_conformal<Derivative> ? 2 : 3;  ///< For the value and its derivatives.

  Register* parts;

  [[nodiscard]] Register& z() const { return parts[0]; }
  [[nodiscard]] Register& error() const { return parts[register_of(0, ValuePart::error)]; }

  [[nodiscard]] HWY_INLINE Varying<Derivative> vector(std::size_t i) const {
    if constexpr (is_conformal<Derivative>) {
      return {parts[0].vector(i), parts[1].vector(i)};
    } else {
      return {parts[0].vector(i), {parts[1].vector(i), parts[2].vector(i)}};
    }
  }

  [[nodiscard]] HWY_INLINE LoneVarying<Derivative> one(std::size_t lane) const {
    if constexpr (is_conformal<Derivative>) {
      return {parts[0].one(lane), parts[1].one(lane)};
    } else {
      return {parts[0].one(lane), {parts[1].one(lane), parts[2].one(lane)}};
    }
  }

  /// Sets one lane, or a vector of them.
  HWY_INLINE void set(std::size_t i, const auto& z, const auto& d) const {
    parts[0].set(i, z);
    if constexpr (is_conformal<Derivative>) {
      parts[1].set(i, d);
    } else {
      parts[1].set(i, d.x);
      parts[2].set(i, d.y);
    }
  }
};

class Registers {
 public:
  /// Makes room for all the routines of a formula.
  void fit(const WrittenMap& map) {
    std::size_t notes = 0;
    std::size_t scratch = 0;
    const auto widen = [&](const Program& program) {
      notes = std::max({notes, program.singular_values, program.margins.size() + program.cuts});
      for (const Routine* routine : program.routines()) scratch = std::max<std::size_t>(scratch, routine->scratch_size);
    };
    widen(map.start);
    std::ranges::for_each(map.programs, widen);
    const std::size_t state = register_of(map.variables, ValuePart::value);
    const std::array<std::size_t, 6> sizes{
        state, state, register_of(1, ValuePart::value), register_of(notes, ValuePart::value), scratch, state};
    all_.resize(std::max(all_.size(), std::accumulate(sizes.begin(), sizes.end(), std::size_t{1})));
    exponents_.resize(all_.size());
    for (std::size_t bank = 0, first = 0; bank < sizes.size(); first += sizes[bank++]) banks_[bank] = &all_[first];
  }

  [[nodiscard]] HWY_INLINE Register& operator[](Address address) const {
    return banks_[static_cast<std::size_t>(address.bank)][address.index];
  }

  template <class Derivative>
  [[nodiscard]] HWY_INLINE ValueRegisters<Derivative> value(Bank bank, std::size_t number = 0) const {
    return {&(*this)[{bank, register_of(number, ValuePart::value)}]};
  }

  /// z one step before that in `Bank::now`.
  template <class Derivative>
  [[nodiscard]] HWY_INLINE ValueRegisters<Derivative> before() const {
    return {banks_.back()};
  }

  /// The first register of each bank, for a `NativeRoutine`.
  [[nodiscard]] const void* banks() const { return banks_.data(); }

  /// Makes the results of a step the inputs of the next.
  HWY_INLINE void move_on() {
    auto& [now, next, given, notes, scratch, earlier] = banks_;
    next = std::exchange(earlier, std::exchange(now, next));
  }

  /// When a routine is run with rescaling, a register's values are its contents times 2 to this power.
  [[nodiscard]] std::int64_t& exponent_of(const Register& held) {
    return exponents_[static_cast<std::size_t>(&held - all_.data())];
  }

 private:
  std::vector<Register> all_;
  std::vector<std::int64_t> exponents_;
  std::array<Register*, 6> banks_{};  ///< In the order of `Bank`, and then the variables before `Bank::now`.
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
