// The table of the operations that formulas typed by the user are compiled to. Each is a struct that gives:
//
// - `value`: the result, from the operands x and y.
// - `by_x`: how the result moves as x moves by dx, to first order. With two operands, also `by_y` and `by_both`.
// - `offset`: its perturbation, which is the result's offset from a reference's, given those of the operands.
// - `bound`: bounds on that offset, which decide where bilinear approximations hold and where samples rebase.
//
// The rules are templates over an arithmetic `A`, which supplies the type `A::Number` and its elementary functions. The
// same rule so serves vectors, numbers with wide exponents and multiprecision.

#if defined(MANDELREEL_FRACTAL_WRITTEN_OPERATIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_WRITTEN_OPERATIONS_INL_H
#undef MANDELREEL_FRACTAL_WRITTEN_OPERATIONS_INL_H
#else
#define MANDELREEL_FRACTAL_WRITTEN_OPERATIONS_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/written/operations.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A value's offset from its reference value.
template <class A>
struct Offset {
  typename A::Number total;
  typename A::Number rest;  ///< The part of `total` that is not linear in the offsets of the program's inputs.
};

/// An operation at one step of a reference orbit.
template <class A>
struct ReferenceOperands : Operands<typename A::Number> {
  typename A::Parts x_parts;  ///< x, with each part in full precision, whose signs tell the side of an axis or a cut.
  bool x_varies, y_varies;    ///< If not, that operand's offset is 0.
};

namespace operation {

/// Multiplies each part of an offset by a factor of its own.
template <class A>
HWY_INLINE Offset<A> by_parts(const Offset<A>& a, Complex factors) {
  return {A::scaled_parts(a.total, factors), A::scaled_parts(a.rest, factors)};
}

inline FloatExp magnitude(const FloatExp& part) { return FloatExp(std::abs(part.mantissa), part.exponent); }

// clang-format off
template <class A, class N = typename A::Number>
struct Add {
  static constexpr OperationTraits traits{.is_polynomial = true, .commutes = true};
  static HWY_INLINE N value(const N& x, const N& y) { return x + y; }
  static HWY_INLINE N by_x(const Operands<N>& /*at*/, const N& dx) { return dx; }
  static HWY_INLINE N by_y(const Operands<N>& /*at*/, const N& dy) { return dy; }
  static HWY_INLINE N by_both(const Operands<N>& /*at*/, const N& dx, const N& dy) { return dx + dy; }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& /*at*/, const Offset<A>& a, const Offset<A>& b) {
    return {a.total + b.total, a.rest + b.rest};
  }
  static OperationBound bound(const BoundInputs& in) { return {{in.a.gain + in.b.gain, in.a.bend + in.b.bend}}; }
};

template <class A, class N = typename A::Number>
struct Subtract {
  static constexpr OperationTraits traits{.is_polynomial = true};
  static HWY_INLINE N value(const N& x, const N& y) { return x - y; }
  static HWY_INLINE N by_x(const Operands<N>& /*at*/, const N& dx) { return dx; }
  static HWY_INLINE N by_y(const Operands<N>& /*at*/, const N& dy) { return A::negated(dy); }
  static HWY_INLINE N by_both(const Operands<N>& /*at*/, const N& dx, const N& dy) { return dx - dy; }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& /*at*/, const Offset<A>& a, const Offset<A>& b) {
    return {a.total - b.total, a.rest - b.rest};
  }
  static OperationBound bound(const BoundInputs& in) { return Add<A>::bound(in); }
};

template <class A, class N = typename A::Number>
struct Multiply {
  static constexpr OperationTraits traits{.is_polynomial = true, .commutes = true};
  static HWY_INLINE N value(const N& x, const N& y) { return x * y; }
  static HWY_INLINE N by_x(const Operands<N>& at, const N& dx) { return at.y * dx; }
  static HWY_INLINE N by_y(const Operands<N>& at, const N& dy) { return at.x * dy; }
  static HWY_INLINE N by_both(const Operands<N>& at, const N& dx, const N& dy) { return A::mul_add(at.x, dy, at.y * dx); }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& at, const Offset<A>& a, const Offset<A>& b) {
    if (!at.y_varies) return {a.total * at.y, a.rest * at.y};
    if (!at.x_varies) return {at.x * b.total, at.x * b.rest};
    const N both = a.total * b.total;
    return {at.x * b.total + at.y * a.total + both, at.x * b.rest + at.y * a.rest + both};
  }
  static OperationBound bound(const BoundInputs& in) {
    return {{in.x_size * in.b.gain + in.y_size * in.a.gain,
             in.x_size * in.b.bend + in.y_size * in.a.bend + in.a_total * in.b_total}};
  }
};

template <class A, class N = typename A::Number>
struct Reciprocal {
  static constexpr OperationTraits traits{};
  static HWY_INLINE N value(const N& x, const N& /*y*/) { return A::inverse(x); }
  static HWY_INLINE N by_x(const Operands<N>& at, const N& dx) { return A::negated(dx * at.result * at.result); }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& at, const Offset<A>& a, const Offset<A>& /*b*/) {
    const N share = a.total * A::inverse(at.x + a.total);
    return {A::real(0) - at.result * share, (a.total * share - a.rest) * at.result * at.result};
  }
  static OperationBound bound(const BoundInputs& in) {
    const FloatExp& size = in.result_size;
    return {{in.a.gain * size * size, (in.a.bend + in.a_total * in.a_total * size) * size * size}, in.x_size * 0.125};
  }
};

template <class A, class N = typename A::Number>
struct Conjugate {
  static constexpr OperationTraits traits{.is_analytic = false};
  static HWY_INLINE N value(const N& x, const N& /*y*/) { return A::conjugate(x); }
  static HWY_INLINE N by_x(const Operands<N>& /*at*/, const N& dx) { return A::conjugate(dx); }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& /*at*/, const Offset<A>& a, const Offset<A>& /*b*/) {
    return by_parts(a, {1, -1});
  }
  static OperationBound bound(const BoundInputs& in) { return {in.a}; }
};

template <class A, class N = typename A::Number>
struct RealPart {
  static constexpr OperationTraits traits{.is_analytic = false};
  static HWY_INLINE N value(const N& x, const N& /*y*/) { return A::real_part(x); }
  static HWY_INLINE N by_x(const Operands<N>& /*at*/, const N& dx) { return A::real_part(dx); }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& /*at*/, const Offset<A>& a, const Offset<A>& /*b*/) {
    return by_parts(a, {1, 0});
  }
  static OperationBound bound(const BoundInputs& in) { return {in.a}; }
};

/// The absolute value of each part.
template <class A, class N = typename A::Number>
struct Fold {
  static constexpr OperationTraits traits{.is_analytic = false};
  static HWY_INLINE N value(const N& x, const N& /*y*/) { return A::signed_by(x, x); }
  static HWY_INLINE N by_x(const Operands<N>& at, const N& dx) { return A::signed_by(dx, at.x); }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& at, const Offset<A>& a, const Offset<A>& /*b*/) {
    const Offset<A> reflected = by_parts(a, A::signs(at.x_parts));
    const N crossed = A::crossing(at.x_parts, a.total);
    return {reflected.total + crossed, reflected.rest + crossed};
  }
  static OperationBound bound(const BoundInputs& in) { return {in.a, std::min(magnitude(in.x.re), magnitude(in.x.im))}; }
};

template <class A, class N = typename A::Number>
struct Exp {
  static constexpr OperationTraits traits{};
  static HWY_INLINE N value(const N& x, const N& /*y*/) { return A::exp(x); }
  static HWY_INLINE N by_x(const Operands<N>& at, const N& dx) { return at.result * dx; }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& at, const Offset<A>& a, const Offset<A>& /*b*/) {
    const N rest = A::exp_rest(at.x, at.result, a.total);
    return {at.result * a.total + rest, at.result * a.rest + rest};
  }
  static OperationBound bound(const BoundInputs& in) {
    return {{in.a.gain * in.result_size, (in.a.bend + in.a_total * in.a_total) * in.result_size}, FloatExp(0.25)};
  }
};

/// The principal value, whose cut is the negative real axis.
template <class A, class N = typename A::Number>
struct Log {
  static constexpr OperationTraits traits{.avoids_zero = true};
  static HWY_INLINE N value(const N& x, const N& /*y*/) { return A::log(x); }
  static HWY_INLINE N by_x(const Operands<N>& at, const N& dx) { return A::inverse(at.x) * dx; }
  static HWY_INLINE Offset<A> offset(const ReferenceOperands<A>& at, const Offset<A>& a, const Offset<A>& /*b*/) {
    const auto [total, rest] = A::log_offsets(at.x_parts, at.result, a.total);
    return {total, a.rest * A::inverse(at.x) + rest};
  }
  static OperationBound bound(const BoundInputs& in) {
    const FloatExp& size = in.x_size;
    return {{bounded_ratio(in.a.gain, size), bounded_ratio(in.a.bend + bounded_ratio(in.a_total * in.a_total, size), size)},
            in.x.re.mantissa < 0 ? std::min(size * 0.125, magnitude(in.x.im)) : size * 0.125};
  }
};
// clang-format on

}  // namespace operation

template <class Operation>
concept HasTwoOperands = requires {
  &Operation::by_both;
};

/// Calls `use` with the struct of an operation. It does nothing for an instruction that has no operands.
template <class A, class Use>
HWY_INLINE void with_operation(Op op, const Use& use) {
  switch (op) {
    case Op::input:
    case Op::number:
    case Op::pi: return;
    case Op::add: return use(operation::Add<A>());
    case Op::subtract: return use(operation::Subtract<A>());
    case Op::multiply: return use(operation::Multiply<A>());
    case Op::reciprocal: return use(operation::Reciprocal<A>());
    case Op::conjugate: return use(operation::Conjugate<A>());
    case Op::real_part: return use(operation::RealPart<A>());
    case Op::fold: return use(operation::Fold<A>());
    case Op::exp: return use(operation::Exp<A>());
    case Op::log: return use(operation::Log<A>());
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
