// The perturbation of a written formula's program. Each instruction has an offset from its reference value, and a
// *rest*: the part of that offset which is not linear in the inputs' offsets. The linear part of the result comes from
// the reference's own derivatives. Worked out here, the linear part would cancel near a critical point, where the rest
// does not.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/written/functions-inl.h"
#include "fractal/reference/written_orbit.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The size of argument below which exp and log use Taylor series. Above it, direct subtraction cancels only a few
/// bits.
constexpr double series_reach = 0.25;

/// x² times the polynomial with these coefficients, lowest first.
template <class Arithmetic, std::size_t Count>
HWY_INLINE auto series_from_square(const typename Arithmetic::Number& x,
                                   const std::array<double, Count>& coefficients) {
  auto sum = Arithmetic::real(coefficients.back());
  for (std::size_t k = Count - 1; k-- > 0;) sum = sum * x + Arithmetic::real(coefficients[k]);
  return sum * x * x;
}

/// The Taylor coefficients, from x² up, of e^x − 1 − x and of log(1 + x) − x.
constexpr auto exp_series = [] {
  std::array<double, 12> terms{0.5};
  for (std::size_t k = 1; k < terms.size(); ++k) terms[k] = terms[k - 1] / static_cast<double>(k + 2);
  return terms;
}();
constexpr auto log_series = [] {
  std::array<double, 25> terms{};
  for (std::size_t k = 0; k < terms.size(); ++k) terms[k] = (k % 2 == 0 ? -1 : 1) / static_cast<double>(k + 2);
  return terms;
}();

/// Arithmetic on vectors of doubles, for a step whose values and offsets are all of ordinary sizes.
struct VectorArithmetic {
  using Number = ComplexVec;

  static HWY_INLINE Number real(double x) { return all(Complex{x, 0}); }
  static HWY_INLINE Number value(const WrittenStep& step, std::size_t i) { return all(step.values[i]); }
  static HWY_INLINE Number inverse(Number z) { return reciprocal(z); }
  static HWY_INLINE Number scaled_parts(Number z, Complex by) { return {z.re * all(by.re), z.im * all(by.im)}; }

  /// What a fold (an absolute value) adds to an offset that takes its operand across 0.
  static HWY_INLINE Number crossing(const WrittenStep& step, std::size_t i, Number offset) {
    const auto part = [](double own, Vec moved)
                          HWY_ATTR { return hn::Max((all(own) + moved) * all(own < 0 ? 2.0 : -2.0), all(0.0)); };
    return {part(step.values[i].re, offset.re), part(step.values[i].im, offset.im)};
  }

  /// e^(A + x) − e^A − x e^A, where `operand` is A and `result` is e^A.
  static HWY_INLINE Number exp_rest(Number operand, Number result, Number x) {
    const Number near = result * series_from_square<VectorArithmetic>(x, exp_series);
    const Mask far = size(x) > all(series_reach);
    return any(far) ? choose(far, exponential(operand + x) - result - result * x, near) : near;
  }

  /// The offset log(A + x) − log A, and its rest, which is that minus x / A. Instruction `i` is the logarithm, and
  /// instruction `of` gives A.
  static HWY_INLINE std::array<Number, 2> log_offsets(const WrittenStep& step, std::size_t of, std::size_t i,
                                                      Number x) {
    const Complex operand = step.values[of];
    const Number share = x * inverse(all(operand));
    Number rest = series_from_square<VectorArithmetic>(share, log_series);
    const Mask is_below = all(operand.im) + x.im < all(0.0);
    if (operand.re < 0)
      rest.im += hn::IfThenElseZero(operand.im < 0 ? hn::Not(is_below) : is_below,
                                    all((operand.im < 0 ? 2 : -2) * std::numbers::pi));
    const Mask far = size(share) > all(series_reach);
    if (!any(far)) return {share + rest, rest};
    const Number whole = logarithm(all(operand) + x) - value(step, i);
    return {choose(far, whole, share + rest), choose(far, whole - share, rest)};
  }
};

/// Arithmetic on one sample at a time, with exponents of any size.
struct WideArithmetic {
  using Number = ComplexExp;

  static Number real(double x) { return ComplexExp(Complex{x, 0}); }
  static Number value(const WrittenStep& step, std::size_t i) { return step.value(i).whole(); }
  static Number inverse(const Number& z) { return z.is_zero() ? ComplexExp({1, 0}, 1 << 30) : real(1) / z; }
  static Number scaled_parts(const Number& z, Complex by) {
    return ComplexExp({z.mantissa.re * by.re, z.mantissa.im * by.im}, z.exponent);
  }

  static Number crossing(const WrittenStep& step, std::size_t i, const Number& offset) {
    const auto part = [&](const FloatExp& own, double moved) {
      return std::max((own + FloatExp(moved, offset.exponent)) * (own.mantissa < 0 ? 2.0 : -2.0), FloatExp());
    };
    return complex_exp_of(part(step.value(i).re, offset.mantissa.re), part(step.value(i).im, offset.mantissa.im));
  }

  static Number exp_rest(const Number& operand, const Number& result, const Number& x) {
    if (abs(x) < FloatExp(series_reach)) return result * series_from_square<WideArithmetic>(x, exp_series);
    const Complex whole = (operand + x).narrow();
    return floatexp_exp2(std::clamp(whole.re * std::numbers::log2e, -1e15, 1e9)) *
               Complex{std::cos(whole.im), std::sin(whole.im)} -
           result - result * x;
  }

  static std::array<Number, 2> log_offsets(const WrittenStep& step, std::size_t of, std::size_t i, const Number& x) {
    const PartsExp operand = step.value(of);
    const Number share = x * inverse(operand.whole());
    if (!(abs(share) < FloatExp(series_reach))) {
      const Number moved = operand.whole() + x;
      const Number whole =
          ComplexExp(Complex{log2(abs(moved)) * std::numbers::ln2, arg(moved.mantissa)}) - value(step, i);
      return {whole, whole - share};
    }
    Number rest = series_from_square<WideArithmetic>(share, log_series);
    const bool was_below = operand.im.mantissa < 0;
    if (operand.re.mantissa < 0 && was_below != ((operand.im + FloatExp(x.mantissa.im, x.exponent)).mantissa < 0))
      rest = rest + ComplexExp(Complex{0, (was_below ? 2 : -2) * std::numbers::pi});
    return {share + rest, rest};
  }
};

/// An instruction's offset from its reference value, and the part of that offset which is not linear.
template <class Arithmetic>
struct Offset {
  typename Arithmetic::Number whole;
  typename Arithmetic::Number rest;
};

/// Fills the offsets of the instructions that vary, given those of the inputs, for `Count` numbers side by side. The
/// offsets of instruction i start at i × Count. Offsets of instructions that do not vary are not read.
template <class Arithmetic, std::size_t Count>
HWY_INLINE void perturb(const Program& program, const WrittenStep& step, Offset<Arithmetic>* offsets) {
  using Op = Program::Op;
  using Each = Offset<Arithmetic>;
  const Each none{Arithmetic::real(0), Arithmetic::real(0)};
  for (const std::size_t i : program.varying) {
    const Program::Instruction& instruction = program.instructions[i];
    const bool a_varies = program.instructions[instruction.a].varies;
    const bool b_varies = program.instructions[instruction.b].varies;
    const auto x = Arithmetic::value(step, instruction.a);
    const auto y = Arithmetic::value(step, instruction.b);
    const auto result = Arithmetic::value(step, i);
    const auto for_each = [&](const auto& rule) HWY_ATTR {
      for (std::size_t k = 0; k < Count; ++k)
        offsets[i * Count + k] = rule(a_varies ? offsets[instruction.a * Count + k] : none,
                                      b_varies ? offsets[instruction.b * Count + k] : none);
    };
    const auto by_parts = [](const Each& a, Complex signs) HWY_ATTR {
      return Each{Arithmetic::scaled_parts(a.whole, signs), Arithmetic::scaled_parts(a.rest, signs)};
    };
    switch (instruction.op) {
      case Op::add:
        for_each([](const Each& a, const Each& b) HWY_ATTR { return Each{a.whole + b.whole, a.rest + b.rest}; });
        break;
      case Op::subtract:
        for_each([](const Each& a, const Each& b) HWY_ATTR { return Each{a.whole - b.whole, a.rest - b.rest}; });
        break;
      case Op::multiply:
        for_each([&](const Each& a, const Each& b) HWY_ATTR {
          if (!a_varies || !b_varies) return a_varies ? Each{a.whole * y, a.rest * y} : Each{x * b.whole, x * b.rest};
          const auto both = a.whole * b.whole;
          return Each{x * b.whole + y * a.whole + both, x * b.rest + y * a.rest + both};
        });
        break;
      case Op::reciprocal:
        for_each([&](const Each& a, const Each&) HWY_ATTR {
          const auto share = a.whole * Arithmetic::inverse(x + a.whole);
          return Each{none.whole - result * share, (a.whole * share - a.rest) * result * result};
        });
        break;
      case Op::conjugate: for_each([&](const Each& a, const Each&) HWY_ATTR { return by_parts(a, {1, -1}); }); break;
      case Op::real_part: for_each([&](const Each& a, const Each&) HWY_ATTR { return by_parts(a, {1, 0}); }); break;
      case Op::fold:
        for_each([&, signs = step.value(instruction.a).signs()](const Each& a, const Each&) HWY_ATTR {
          const Each reflected = by_parts(a, {signs.re < 0 ? -1.0 : 1.0, signs.im < 0 ? -1.0 : 1.0});
          const auto crossed = Arithmetic::crossing(step, instruction.a, a.whole);
          return Each{reflected.whole + crossed, reflected.rest + crossed};
        });
        break;
      case Op::exp:
        for_each([&](const Each& a, const Each&) HWY_ATTR {
          const auto rest = Arithmetic::exp_rest(x, result, a.whole);
          return Each{result * a.whole + rest, result * a.rest + rest};
        });
        break;
      default:
        for_each([&](const Each& a, const Each&) HWY_ATTR {
          const auto [whole, rest] = Arithmetic::log_offsets(step, instruction.a, i, a.whole);
          return Each{whole, a.rest * Arithmetic::inverse(x) + rest};
        });
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
