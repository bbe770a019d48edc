// The rules of the operations that formulas typed by the user are made of. An *offset* is a sample's value minus the
// reference orbit's, and its *rest* is the part of it that is not linear in the offsets of the formula's inputs.
#pragma once

#include <optional>

#include "base/numeric/big_complex.h"
#include "fractal/written/graph.h"

namespace mandelreel {

/// The nodes that give one node's perturbation.
struct Perturbed {
  Symbol reference;  ///< Its value on the reference orbit.
  Symbol offset;
  Symbol rest;
  Symbol whole;  ///< The sample's own value, to a double's relative precision even where that is near 0.
};

/// How far a value moves when each of the formula's inputs moves by at most t: by `gain` × t in its linear part, and by
/// `bend` × t² in the rest.
struct OffsetBound {
  FloatExp gain;
  FloatExp bend;
};

/// Stands for "no limit" in a bound on offsets.
inline const FloatExp unbounded_offset(1, std::int64_t{1} << 40);

/// a / b, or `unbounded_offset` if b is 0.
inline FloatExp bounded_ratio(const FloatExp& a, const FloatExp& b) { return b.is_zero() ? unbounded_offset : a / b; }

/// What an operation's bound is worked out from. `a` and `b` bound the offsets of its operands x and y.
struct BoundInputs {
  OffsetBound a, b;
  PartsExp x;
  bool x_is_real;
  FloatExp x_size, y_size, result_size;  ///< Moduli.
  FloatExp a_total, b_total;             ///< Each operand's `gain` + `bend` × t, at the greatest t that is considered.
};

struct OperationBound {
  OffsetBound result;
  /// How far x may move before the bound fails or x meets a branch cut or a seam. Nothing if there is no such limit.
  std::optional<FloatExp> to_branch{};
  /// How far x may move before it meets a fold, which is the corner of an absolute value.
  std::optional<FloatExp> to_fold{};
};

struct OperationRules {
  /// The derivative by x of an analytic operation of one operand. Null for any other operation.
  Symbol (*slope)(Symbol x, Symbol result);
  /// How the result of an operation that is not analytic moves as x moves by `dx`, to first order. `signs` has the
  /// signs of x. Null for an analytic operation.
  Symbol (*tangent)(Symbol dx, Symbol signs);
  /// Fills `result`, whose `reference` is set. If `whole` is left unset, it is the reference plus the offset. Null
  /// for a stepwise operation, whose result has no offset.
  void (*perturb)(const Perturbed& x, const Perturbed& y, Perturbed& result);
  OperationBound (*bound)(const BoundInputs& inputs);
};

/// The rules of an operation from `Op::add` to `Op::sqrt`.
const OperationRules& rules_of(Op op);

/// Sets `result` to the value of an operation in multiprecision, which has a precision of `bits`.
void evaluate_exactly(Op op, const BigComplex& x, const BigComplex& y, std::int64_t bits, BigComplex& result);

}  // namespace mandelreel
