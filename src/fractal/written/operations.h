#pragma once
// The operations that written formulas (those that the user types as expressions) are compiled to, with their values in
// multiprecision and bounds on their offsets from a reference orbit. operations-inl.h defines each of them.

#include "base/numeric/big_complex.h"

namespace mandelreel {

/// What an instruction does. The first three give a value from outside the program, and have no operands.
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

struct OperationTraits {
  bool is_analytic = true;
  bool is_polynomial = false;  ///< Whether polynomials as operands give a polynomial.
  bool commutes = false;
  /// Whether an operand of 0 is replaced by a number too small to matter. Powers of 0, which are computed as
  /// exp(k log 0), are then defined.
  bool avoids_zero = false;
};

/// An operation's operands and its result. One with a single operand has that as both `x` and `y`.
template <class Number>
struct Operands {
  Number x, y, result;
};

/// How far a value moves when each of its program's inputs moves by at most t: by `gain` × t in its linear part, and by
/// `bend` × t² in the rest.
struct OffsetBound {
  FloatExp gain;
  FloatExp bend;
};

/// Stands for "no limit" in a bound on offsets.
inline const FloatExp unbounded_offset(1, 4096);

/// a / b, or `unbounded_offset` if b is 0.
inline FloatExp bounded_ratio(const FloatExp& a, const FloatExp& b) { return b.is_zero() ? unbounded_offset : a / b; }

/// What an operation's bound is worked out from. `a` and `b` bound the offsets of its operands x and y.
struct BoundInputs {
  OffsetBound a, b;
  PartsExp x;
  FloatExp x_size, y_size, result_size;  ///< Moduli.
  FloatExp a_total, b_total;             ///< Each operand's `gain` + `bend` × t, at the greatest t that is considered.
};

struct OperationBound {
  OffsetBound result;
  /// How far x may move before it meets a fold (the corner of an absolute value), a branch cut or a pole. Nothing if
  /// the operation has none.
  std::optional<FloatExp> x_clearance{};
};

OperationTraits traits_of(Op op);
BigComplex exact_value(Op op, const BigComplex& x, const BigComplex& y);
/// How the result moves as x moves by `dx` and y by `dy`, to first order. At most one of the two is null, and stands
/// for 0.
BigComplex exact_tangent(Op op, const Operands<BigComplex>& at, const BigComplex* dx, const BigComplex* dy);
OperationBound bound_of(Op op, const BoundInputs& inputs);

}  // namespace mandelreel
