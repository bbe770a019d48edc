#include "fractal/written/operations.h"

#include "fractal/written/operations-inl.h"

// The table is in Highway's namespace for the kernel's sake. Nothing here uses vectors, so one target serves.
HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

struct ExactArithmetic {
  using Number = BigComplex;

  static Number negated(const Number& z) { return z.signed_parts(-1, -1); }
  static Number conjugate(const Number& z) { return z.signed_parts(1, -1); }
  static Number real_part(const Number& z) { return z.signed_parts(1, 0); }
  static Number signed_by(const Number& z, const Number& by) {
    return z.signed_parts(by.parts().re.mantissa < 0 ? -1 : 1, by.parts().im.mantissa < 0 ? -1 : 1);
  }
  static Number mul_add(const Number& a, const Number& b, const Number& c) { return a * b + c; }
  static Number inverse(const Number& z) { return z.reciprocal(); }
  static Number exp(const Number& z) { return z.exp(); }
  static Number log(const Number& z) { return z.log(); }
};

/// What `rule` gives for the struct of an operation.
template <class Result, class Rule>
HWY_INLINE Result by_rule(Op op, const Rule& rule) {
  Result result;
  with_operation<ExactArithmetic>(op, [&](auto operation) HWY_ATTR { result = rule(operation); });
  return result;
}

OperationTraits traits(Op op) {
  return by_rule<OperationTraits>(op, []<class Operation>(Operation) HWY_ATTR { return Operation::traits; });
}

BigComplex value(Op op, const BigComplex& x, const BigComplex& y) {
  return by_rule<BigComplex>(op, [&]<class Operation>(Operation) HWY_ATTR { return Operation::value(x, y); });
}

BigComplex tangent(Op op, const Operands<BigComplex>& at, const BigComplex* dx, const BigComplex* dy) {
  return by_rule<BigComplex>(op, [&]<class Operation>(Operation) HWY_ATTR {
    if constexpr (HasTwoOperands<Operation>) {
      if (dy != nullptr) return dx != nullptr ? Operation::by_both(at, *dx, *dy) : Operation::by_y(at, *dy);
    }
    return Operation::by_x(at, *dx);
  });
}

OperationBound bound(Op op, const BoundInputs& inputs) {
  return by_rule<OperationBound>(op, [&]<class Operation>(Operation) HWY_ATTR { return Operation::bound(inputs); });
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace mandelreel {

OperationTraits traits_of(Op op) { return HWY_STATIC_DISPATCH(traits)(op); }

BigComplex exact_value(Op op, const BigComplex& x, const BigComplex& y) { return HWY_STATIC_DISPATCH(value)(op, x, y); }

BigComplex exact_tangent(Op op, const Operands<BigComplex>& at, const BigComplex* dx, const BigComplex* dy) {
  return HWY_STATIC_DISPATCH(tangent)(op, at, dx, dy);
}

OperationBound bound_of(Op op, const BoundInputs& inputs) { return HWY_STATIC_DISPATCH(bound)(op, inputs); }

}  // namespace mandelreel
