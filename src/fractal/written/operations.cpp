#include "fractal/written/operations.h"

#include <array>
#include <stdexcept>

namespace mandelreel {
namespace {

using Argument = const Perturbed&;

FloatExp magnitude(const FloatExp& part) { return FloatExp(std::abs(part.mantissa), part.exponent); }

void perturb_product(Argument first, Argument second, Perturbed& result) {
  // Near a pole a sample's value may be far smaller than the reference's. With that operand as y, no terms cancel.
  const bool swapped = first.whole.node().has_pole && !second.whole.node().has_pole;
  Argument x = swapped ? second : first;
  Argument y = swapped ? first : second;
  result.whole = x.whole * y.whole;
  if (x.whole.id == y.whole.id) {
    result.offset = (x.reference + x.whole) * x.offset;
    result.rest = x.offset * x.offset + x.reference.constant(2) * x.reference * x.rest;
  } else {
    result.offset = x.reference * y.offset + y.whole * x.offset;
    result.rest = x.offset * y.offset + x.reference * y.rest + y.reference * x.rest;
  }
}

void perturb_reciprocal(Argument x, Argument /*y*/, Perturbed& result) {
  const Symbol share = x.reference.constant(-1) * result.reference * x.offset;
  result.whole = applied(Op::reciprocal, x.whole);
  result.offset = share * result.whole;
  result.rest = share * result.offset - result.reference * result.reference * x.rest;
}

void perturb_fold(Argument x, Argument /*y*/, Perturbed& result) {
  const Symbol crossed = applied(Op::crossing, applied(Op::beside, x.reference, x.offset), x.reference);
  result.offset = applied(Op::signed_by, x.offset, x.reference) + crossed;
  result.rest = applied(Op::signed_by, x.rest, x.reference) + crossed;
}

void perturb_masked(Argument x, Argument y, Perturbed& result) {
  result.offset = applied(Op::masked, x.offset, y.reference);
  result.rest = applied(Op::masked, x.rest, y.reference);
  result.whole = applied(Op::masked, x.whole, y.reference);
}

void perturb_exp(Argument x, Argument /*y*/, Perturbed& result) {
  const Symbol higher = applied(Op::exp_rest, x.offset);
  result.offset = result.reference * (x.offset + higher);
  result.rest = result.reference * (x.rest + higher);
}

void perturb_log(Argument x, Argument /*y*/, Perturbed& result) {
  const Symbol slope = applied(Op::reciprocal, x.reference);
  result.offset = applied(Op::log_offset, slope * x.offset, x.reference);
  result.rest = slope * x.rest + applied(Op::log_rest, slope * x.offset, x.reference);
}

void perturb_sqrt(Argument x, Argument y, Perturbed& result) {
  Perturbed logarithm;
  perturb_log(x, y, logarithm);
  const Symbol half = x.reference.constant(0.5);
  perturb_exp({.offset = half * logarithm.offset, .rest = half * logarithm.rest}, y, result);
}

template <Op Linear>
void perturb_linearly(Argument x, Argument /*y*/, Perturbed& result) {
  result.offset = applied(Linear, x.offset);
  result.rest = applied(Linear, x.rest);
}

OperationBound bound_of_sum(const BoundInputs& in) { return {{in.a.gain + in.b.gain, in.a.bend + in.b.bend}}; }
OperationBound bound_of_operand(const BoundInputs& in) { return {in.a}; }

OperationBound bound_of_product(const BoundInputs& in) {
  return {{in.x_size * in.b.gain + in.y_size * in.a.gain,
           in.x_size * in.b.bend + in.y_size * in.a.bend + in.a_total * in.b_total}};
}

OperationBound bound_of_reciprocal(const BoundInputs& in) {
  const FloatExp& size = in.result_size;
  return {{in.a.gain * size * size, (in.a.bend + in.a_total * in.a_total * size) * size * size}, in.x_size * 0.125};
}

OperationBound bound_of_fold(const BoundInputs& in) {
  return {in.a, {}, in.x_is_real ? magnitude(in.x.re) : std::min(magnitude(in.x.re), magnitude(in.x.im))};
}

OperationBound bound_of_masked(const BoundInputs& in) { return {in.y_size.is_zero() ? OffsetBound{} : in.a}; }
OperationBound bound_of_comparison(const BoundInputs& in) { return {{}, magnitude(in.x.re)}; }

OperationBound bound_of_floor(const BoundInputs& in) {
  const double x = in.x.re.narrow();
  const double to_whole = std::abs(x - std::round(x)) - std::abs(x) * 0x1p-52;
  return {{}, FloatExp(to_whole > 0 ? to_whole : 0)};
}

OperationBound bound_of_exp(const BoundInputs& in) {
  return {{in.a.gain * in.result_size, (in.a.bend + in.a_total * in.a_total) * in.result_size}, FloatExp(0.25)};
}

OperationBound bound_of_log(const BoundInputs& in) {
  const FloatExp& size = in.x_size;
  return {
      {bounded_ratio(in.a.gain, size), bounded_ratio(in.a.bend + bounded_ratio(in.a_total * in.a_total, size), size)},
      in.x.re.mantissa < 0 && !in.x_is_real ? std::min(size * 0.125, magnitude(in.x.im)) : size * 0.125};
}

OperationBound bound_of_sqrt(const BoundInputs& in) {
  OperationBound bound = bound_of_log(in);
  bound.result = {bound.result.gain * in.result_size * 0.5, bound.result.bend * in.result_size * 0.5};
  return bound;
}

// clang-format off
constexpr OperationRules exp_rules{[](Symbol /*x*/, Symbol result) { return result; }, nullptr, perturb_exp, bound_of_exp};

/// In the order of `Op`.
constexpr std::array<OperationRules, 18> operation_rules{{
    {nullptr, nullptr,
     [](Argument x, Argument y, Perturbed& sum) { sum.offset = x.offset + y.offset; sum.rest = x.rest + y.rest; },
     bound_of_sum},
    {nullptr, nullptr,
     [](Argument x, Argument y, Perturbed& gap) { gap.offset = x.offset - y.offset; gap.rest = x.rest - y.rest; },
     bound_of_sum},
    {nullptr, nullptr, perturb_product, bound_of_product},
    {[](Symbol x, Symbol result) { return x.constant(-1) * (result * result); }, nullptr,
     perturb_reciprocal, bound_of_reciprocal},
    {nullptr, [](Symbol dx, Symbol /*signs*/) { return applied(Op::conjugate, dx); },
     perturb_linearly<Op::conjugate>, bound_of_operand},
    {nullptr, [](Symbol dx, Symbol /*signs*/) { return applied(Op::real_part, dx); },
     perturb_linearly<Op::real_part>, bound_of_operand},
    {nullptr, [](Symbol dx, Symbol signs) { return applied(Op::signed_by, dx, signs); }, perturb_fold, bound_of_fold},
    {nullptr, nullptr, perturb_masked, bound_of_masked},
    {nullptr, nullptr, nullptr, bound_of_comparison},
    {nullptr, nullptr, nullptr, bound_of_comparison},
    {nullptr, nullptr, nullptr, [](const BoundInputs& in) { return OperationBound{{}, in.x_size}; }},
    {nullptr, nullptr, nullptr, bound_of_floor},
    {[](Symbol x, Symbol /*result*/) { return x.constant(1); }, nullptr,
     [](Argument x, Argument /*y*/, Perturbed& same) { same.offset = x.offset; same.rest = x.rest; }, bound_of_operand},
    exp_rules,
    exp_rules,
    exp_rules,
    {[](Symbol x, Symbol /*result*/) { return applied(Op::reciprocal, x); }, nullptr, perturb_log, bound_of_log},
    {[](Symbol x, Symbol result) { return x.constant(0.5) * applied(Op::reciprocal, result); }, nullptr,
     perturb_sqrt, bound_of_sqrt}}};
// clang-format on

int sign_of(const FloatExp& part) { return part.mantissa < 0 ? -1 : 1; }

BigComplex exact_value(Op op, const BigComplex& x, const BigComplex& y, std::int64_t bits) {
  // e to this is beyond any depth, and within MPFR's range.
  constexpr double greatest_exponent = 1e6;
  const auto number = [&](double value, std::int64_t scale = 0) {
    return BigComplex(ComplexExp({value, 0}, scale), bits);
  };
  switch (op) {
    case Op::reference: return x;
    case Op::reciprocal: return x.reciprocal();
    case Op::conjugate: return x.signed_parts(1, -1);
    case Op::real_part: return x.signed_parts(1, 0);
    case Op::fold:
    case Op::signed_by: return x.signed_parts(sign_of(y.parts().re), sign_of(y.parts().im));
    case Op::masked: return y.value().is_zero() ? number(0) : x;
    case Op::below: return number(x.is_finite() && x.parts().re.mantissa < 0 ? 1 : 0);
    case Op::at_most: return number(x.is_finite() && x.parts().re.mantissa <= 0 ? 1 : 0);
    case Op::is_zero: return number(x.is_finite() && x.value().is_zero() ? 1 : 0);
    case Op::floor: return x.real_floor();
    case Op::nonzero: return x.is_finite() && x.value().is_zero() ? number(1, -4 * bits) : x;
    case Op::exp: return x.exp();
    case Op::opposite_exp: return y.signed_parts(1, -1) * (x + x).signed_parts(1, 0).exp();
    case Op::capped_exp: {
      const double exponent = x.parts().re.narrow();
      return (std::abs(exponent) > greatest_exponent ? number(std::copysign(greatest_exponent, exponent)) : x).exp();
    }
    case Op::log: return x.log();
    case Op::sqrt: return x.sqrt();
    case Op::cut_side: return number(x.parts().re.mantissa < 0 ? sign_of(x.parts().im) : 0);
    default: throw std::logic_error("an operation on offsets has no value in multiprecision");
  }
}

}  // namespace

const OperationRules& rules_of(Op op) {
  return operation_rules.at(static_cast<std::size_t>(op) - static_cast<std::size_t>(Op::add));
}

void evaluate_exactly(Op op, const BigComplex& x, const BigComplex& y, std::int64_t bits, BigComplex& result) {
  if (op == Op::add) return result.set_sum(x, y);
  if (op == Op::subtract) return result.set_difference(x, y);
  if (op == Op::multiply) return result.set_product(x, y);
  result = exact_value(op, x, y, bits);
}

}  // namespace mandelreel
