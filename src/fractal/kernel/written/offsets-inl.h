// Perturbation for a written formula (one that the user typed as expressions), which is compiled to a `Program`. Each
// instruction has an offset from its value on the reference orbit, and a *rest*: the part of that offset which is not
// linear in the inputs' offsets. The linear part of the result comes from the reference's own derivatives. If it were
// summed here, instruction by instruction, its terms would cancel near a critical point. The rest's terms do not.
//
// `add_rest` and `wide_step`, in perturbation-inl.h, call `perturb` with one of the two kinds of arithmetic here.
// plain-inl.h also uses `VectorArithmetic`. The operations themselves are in fractal/written/operations-inl.h. A is an
// operand's value on the reference orbit, and x a sample's offset from A.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_OFFSETS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/written/functions-inl.h"
#include "fractal/reference/written_orbit.h"
#include "fractal/written/operations-inl.h"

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
  using Parts = Complex;

  static HWY_INLINE Number real(double x) { return all(Complex{x, 0}); }
  static HWY_INLINE Parts parts(const WrittenStep& step, std::size_t i) { return step.values[i]; }
  static HWY_INLINE Number value(const WrittenStep& step, std::size_t i) { return all(step.values[i]); }
  static HWY_INLINE Number negated(Number z) { return z * all(-1.0); }
  static HWY_INLINE Number conjugate(Number z) { return conj(z); }
  static HWY_INLINE Number real_part(Number z) { return {z.re, all(0.0)}; }
  static HWY_INLINE Number mul_add(Number a, Number b, Number c) { return HWY_NAMESPACE::mul_add(a, b, c); }
  static HWY_INLINE Number inverse(Number z) { return reciprocal(z); }
  static HWY_INLINE Number exp(Number z) { return exponential(z); }
  static HWY_INLINE Number log(Number z) { return logarithm(z); }
  static HWY_INLINE Number scaled_parts(Number z, Complex by) { return {z.re * all(by.re), z.im * all(by.im)}; }
  static HWY_INLINE Complex signs(Parts x) { return {x.re < 0 ? -1.0 : 1.0, x.im < 0 ? -1.0 : 1.0}; }

  /// `z` with the sign of each part changed where that part of `by` is below 0.
  static HWY_INLINE Number signed_by(Number z, Number by) {
    return {hn::IfThenElse(by.re < all(0.0), hn::Neg(z.re), z.re),
            hn::IfThenElse(by.im < all(0.0), hn::Neg(z.im), z.im)};
  }

  /// What a fold (an absolute value) adds to an offset that takes its operand across 0.
  static HWY_INLINE Number crossing(Parts operand, Number offset) {
    const auto part = [](double own, Vec moved)
                          HWY_ATTR { return hn::Max((all(own) + moved) * all(own < 0 ? 2.0 : -2.0), all(0.0)); };
    return {part(operand.re, offset.re), part(operand.im, offset.im)};
  }

  /// e^(A + x) − e^A − x e^A, where `operand` is A and `result` is e^A.
  static HWY_INLINE Number exp_rest(Number operand, Number result, Number x) {
    const Number near = result * series_from_square<VectorArithmetic>(x, exp_series);
    const Mask far = size(x) > all(series_reach);
    return any(far) ? choose(far, exponential(operand + x) - result - result * x, near) : near;
  }

  /// The offset log(A + x) − log A, and its rest, which is that minus x / A. `operand` is A, and `result` is log A.
  static HWY_INLINE std::array<Number, 2> log_offsets(Parts operand, Number result, Number x) {
    const Number share = x * inverse(all(operand));
    Number rest = series_from_square<VectorArithmetic>(share, log_series);
    const Mask is_below = all(operand.im) + x.im < all(0.0);
    if (operand.re < 0)
      rest.im += hn::IfThenElseZero(operand.im < 0 ? hn::Not(is_below) : is_below,
                                    all((operand.im < 0 ? 2 : -2) * std::numbers::pi));
    const Mask far = size(share) > all(series_reach);
    if (!any(far)) return {share + rest, rest};
    const Number whole = logarithm(all(operand) + x) - result;
    return {choose(far, whole, share + rest), choose(far, whole - share, rest)};
  }
};

/// Arithmetic on one sample at a time, with exponents of any size.
struct WideArithmetic {
  using Number = ComplexExp;
  using Parts = PartsExp;

  static Parts parts(const WrittenStep& step, std::size_t i) { return step.value(i); }
  static Complex signs(const Parts& x) { return VectorArithmetic::signs(x.signs()); }
  static Number real(double x) { return ComplexExp(Complex{x, 0}); }
  static Number value(const WrittenStep& step, std::size_t i) { return step.value(i).whole(); }
  static Number inverse(const Number& z) { return z.is_zero() ? ComplexExp({1, 0}, 1 << 30) : real(1) / z; }
  static Number scaled_parts(const Number& z, Complex by) {
    return ComplexExp({z.mantissa.re * by.re, z.mantissa.im * by.im}, z.exponent);
  }

  static Number crossing(const Parts& operand, const Number& offset) {
    const auto part = [&](const FloatExp& own, double moved) {
      return std::max((own + FloatExp(moved, offset.exponent)) * (own.mantissa < 0 ? 2.0 : -2.0), FloatExp());
    };
    return complex_exp_of(part(operand.re, offset.mantissa.re), part(operand.im, offset.mantissa.im));
  }

  static Number exp_rest(const Number& operand, const Number& result, const Number& x) {
    if (abs(x) < FloatExp(series_reach)) return result * series_from_square<WideArithmetic>(x, exp_series);
    const Complex whole = (operand + x).narrow();
    return floatexp_exp2(std::clamp(whole.re * std::numbers::log2e, -1e15, 1e9)) *
               Complex{std::cos(whole.im), std::sin(whole.im)} -
           result - result * x;
  }

  static std::array<Number, 2> log_offsets(const Parts& operand, const Number& result, const Number& x) {
    const Number share = x * inverse(operand.whole());
    if (!(abs(share) < FloatExp(series_reach))) {
      const Number moved = operand.whole() + x;
      const Number whole = ComplexExp(Complex{log2(abs(moved)) * std::numbers::ln2, arg(moved.mantissa)}) - result;
      return {whole, whole - share};
    }
    Number rest = series_from_square<WideArithmetic>(share, log_series);
    const bool was_below = operand.im.mantissa < 0;
    if (operand.re.mantissa < 0 && was_below != ((operand.im + FloatExp(x.mantissa.im, x.exponent)).mantissa < 0))
      rest = rest + ComplexExp(Complex{0, (was_below ? 2 : -2) * std::numbers::pi});
    return {share + rest, rest};
  }
};

/// Fills the offsets of the instructions that vary, given those of the inputs, for `Count` numbers side by side. The
/// offsets of instruction i start at i × Count. Offsets of instructions that do not vary are not read.
template <class Arithmetic, std::size_t Count>
HWY_INLINE void perturb(const Program& program, const WrittenStep& step, Offset<Arithmetic>* offsets) {
  const Offset<Arithmetic> none{Arithmetic::real(0), Arithmetic::real(0)};
  for (const std::size_t i : program.varying) {
    const std::size_t a = program.instructions[i].a;
    const std::size_t b = program.instructions[i].b;
    const ReferenceOperands<Arithmetic> at{
        {Arithmetic::value(step, a), Arithmetic::value(step, b), Arithmetic::value(step, i)},
        Arithmetic::parts(step, a),
        program.instructions[a].varies,
        program.instructions[b].varies};
    with_operation<Arithmetic>(program.instructions[i].op, [&]<class Operation>(Operation) HWY_ATTR {
      for (std::size_t k = 0; k < Count; ++k)
        offsets[i * Count + k] = Operation::offset(at, at.x_varies ? offsets[a * Count + k] : none,
                                                   at.y_varies ? offsets[b * Count + k] : none);
    });
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
