#include "fractal/written/statements.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "fractal/written/exact_program.h"
#include "fractal/written/functions.h"

namespace mandelreel {
namespace {

using TermKind = Expression::Kind;

constexpr int greatest_counted_degree = 1 << 12;

int unless_constant(const Operand& value) { return value.degree == 0 ? 0 : -1; }
Symbol real_part_of(const Operand& value) { return applied(Op::real_part, value.symbol); }

Operand with_exact_value(Operand made) {
  if (!made.is_constant()) return made;
  const ExactProgram exact(*made.symbol.graph, std::span(&made.symbol.id, 1), 128);
  const BigComplex& value = exact[made.symbol.id];
  made.rounded = value.is_finite() ? Complex{value.parts().re.narrow(), value.parts().im.narrow()}
                                   : Complex{std::nan(""), std::nan("")};
  return made;
}

/// A constant that doubles make whole becomes that number, so that 0.3*10 is 3 at any precision.
Operand whole_if_rounded(const Operand& value) {
  const auto is_whole = [](double part) { return std::abs(part) < 0x1p53 && part == std::floor(part); };
  if (!value.is_constant() || value.is_literal || !is_whole(value.rounded.re) || !is_whole(value.rounded.im))
    return value;
  return {value.symbol.constant(value.rounded.re + 0.0, value.rounded.im + 0.0), 0, true, value.rounded};
}

Operand known_condition(const Operand& any, bool holds) {
  const NodeId id = holds ? Graph::one : Graph::zero;
  return {.symbol = any.symbol.other(id), .is_literal = true, .rounded = {holds ? 1.0 : 0.0, 0}, .clauses = {{id}}};
}

Operand condition_of(Symbol holds, int degree, const std::optional<Limit>& limit = {}) {
  if (holds.id == Graph::zero || holds.id == Graph::one) return known_condition({holds}, holds.id == Graph::one);
  return {.symbol = holds, .degree = degree, .clauses = {{holds.id, limit}}};
}

std::optional<Limit> limit_of(const Operand& lesser, const Operand& greater, bool holds_at_bound) {
  const bool is_upper = greater.is_constant();
  const Operand& bound = is_upper ? greater : lesser;
  const Operand& size = is_upper ? lesser : greater;
  if (!bound.is_constant() || !(bound.rounded.re > 0) || size.symbol.node().is_discrete) return std::nullopt;
  return Limit{size.measured.value_or(size.symbol.id),
               size.measure,
               real_part_of(bound).id,
               bound.rounded.re,
               size.is_squared,
               is_upper,
               holds_at_bound};
}

Operand compared(TermKind kind, const Operand& first, const Operand& second) {
  const Operand a = whole_if_rounded(first);
  const Operand b = whole_if_rounded(second);
  const bool is_order = kind == TermKind::less || kind == TermKind::at_most;
  if (a.is_constant() && b.is_constant()) {
    const auto [x, y] = std::pair(a.rounded.re, b.rounded.re);
    return known_condition(a, kind == TermKind::less ? x < y
                              : is_order             ? x <= y
                                                     : (x == y) == (kind == TermKind::equal));
  }
  const int degree = a.degree == 0 && b.degree == 0 ? 0 : -1;
  const Symbol gap = real_part_of(a) - real_part_of(b);
  if (is_order)
    return condition_of(applied(kind == TermKind::less ? Op::below : Op::at_most, gap), degree,
                        limit_of(a, b, kind == TermKind::at_most));
  const Symbol equal = applied(Op::is_zero, gap);
  return condition_of(kind == TermKind::equal ? equal : negated(equal), degree);
}

Operand joined(TermKind kind, const Operand& first, const Operand& second) {
  const Operand a = as_condition(first);
  const Operand b = as_condition(second);
  const NodeId neutral = kind == TermKind::both ? Graph::one : Graph::zero;
  if (a.is_constant()) return a.symbol.id == neutral ? b : a;
  if (b.is_constant()) return b.symbol.id == neutral ? a : b;
  const int degree = std::min(a.degree, b.degree);
  if (kind == TermKind::either) return condition_of(negated(negated(a.symbol + b.symbol)), degree);
  Operand made{.symbol = a.symbol * b.symbol, .degree = degree, .clauses = a.clauses};
  // Statements that join a condition to itself would double the list each time.
  for (const Clause& clause : b.clauses) {
    if (std::ranges::count(made.clauses, clause.holds, &Clause::holds) == 0) made.clauses.push_back(clause);
  }
  return made;
}

Operand selected(const Operand& condition, const Operand& x, const Operand& otherwise) {
  if (condition.is_constant()) return condition.symbol.id == Graph::one ? x : otherwise;
  if (x.symbol.id == otherwise.symbol.id) return x;
  return {chosen(condition.symbol, x.symbol, otherwise.symbol),
          condition.degree == 0 && x.degree == 0 && otherwise.degree == 0 ? 0 : -1};
}

/// Notes what a function's result measures.
void note_measure(std::string_view name, const Operand& argument, Operand& result) {
  using enum Measure::Part;
  const bool is_size = name == "cabs" || name == "norm";
  const bool is_of_real_part = name == "re" || name == "abs" || (is_size && argument.symbol.node().is_real);
  if (!is_of_real_part && !is_size && name != "im") return;
  result.measured = argument.symbol.id;
  result.measure = name == "im" ? Measure{real, {0, -1}} : Measure{is_of_real_part ? real : modulus};
  if (is_of_real_part && argument.measured && !(name == "norm" && argument.is_squared))
    std::tie(result.measured, result.measure, result.is_squared) =
        std::tie(argument.measured, argument.measure, argument.is_squared);
  if (result.measure.part == real && (is_size || name == "abs")) result.measure.part = absolute_real;
  result.is_squared |= name == "norm";
}

Operand whole_power(const Operand& base, int exponent) {
  if (exponent == 0) return known_condition(base, true);
  if (exponent == 1) return base;
  const Symbol product = base.symbol.other(base.symbol.graph->power(base.symbol.id, std::abs(exponent)));
  if (exponent < 0) return {applied(Op::reciprocal, product), unless_constant(base)};
  return {product, base.degree < 0 ? -1 : std::min(base.degree * exponent, greatest_counted_degree)};
}

/// `log` or `sqrt`. With `heeds_zero_sign`, a negative number whose imaginary part is −0 lies below the cut.
Symbol with_cut(std::string_view name, const Operand& x, bool heeds_zero_sign) {
  const bool is_below = heeds_zero_sign && x.rounded.im == 0 && std::signbit(x.rounded.im) &&
                        (x.is_constant() ? x.rounded.re < 0 : x.symbol.node().is_real);
  const Symbol result = called(name, x.symbol);
  if (x.is_constant() && x.symbol.node().is_real && x.rounded.re > 0) return applied(Op::real_part, result);
  return is_below ? applied(Op::conjugate, result) : result;
}

/// `at_zero` where x is 0, and `value` elsewhere.
Operand unless_zero(const Operand& x, const Operand& value, double at_zero) {
  const Operand is_zero = x.is_constant() ? known_condition(x, x.rounded == Complex{})
                                          : condition_of(applied(Op::is_zero, x.symbol), unless_constant(x));
  return selected(is_zero, {x.symbol.constant(at_zero), 0, true, {at_zero, 0}}, value);
}

Operand raised(const Operand& base, const Operand& exponent, bool heeds_zero_sign) {
  const int degree = base.degree == 0 && exponent.degree == 0 ? 0 : -1;
  if (exponent.is_literal && exponent.symbol.node().is_real) {
    const Decimal value = base.symbol.graph->number_at(exponent.symbol.id).re;
    const double size = value.narrow();
    const bool is_short = std::abs(size) <= Graph::greatest_exponent;
    if (is_short && value.places() <= 0) return whole_power(base, static_cast<int>(size));
    if (is_short && size > 0 && (value + value).places() <= 0)
      return {whole_power(base, static_cast<int>(size)).symbol * with_cut("sqrt", base, heeds_zero_sign), degree};
  }
  return {applied(Op::exp, exponent.symbol * with_cut("log", base, heeds_zero_sign)), degree};
}

/// `acosh` or `asin`. For a real x, the sign of a zero imaginary part decides which side of a root's cut Fractint
/// takes.
Symbol inverse_as_in_fractint(std::string_view name, Symbol x) {
  const bool is_sine = name == "asin";
  const Symbol sign = x.constant(is_sine ? -1 : 1);
  Symbol root = called("sqrt", sign * (x * x - x.constant(1)));
  if (x.node().is_real) root = chosen(applied(Op::below, sign * x), applied(Op::conjugate, root), root);
  return is_sine ? x.constant(0, -1) * called("log", x.constant(0, 1) * x + root) : called("log", x + root);
}

/// The functions that only Fractint's syntax names. They differ from ours at 0 and on their cuts.
Operand called_as_in_fractint(std::string_view name, const Operand& x, const Operand& y) {
  if (name == "sqrt") return {with_cut(name, x, true), unless_constant(x)};
  if (name == "log") return unless_zero(x, {with_cut(name, x, true), unless_constant(x)}, 0);
  if (name == "acosh" || name == "asin") return {inverse_as_in_fractint(name, x.symbol), unless_constant(x)};
  const Operand power = raised(x, whole_if_rounded(y), true);
  if (name == "old power") return unless_zero(x, power, 1);
  // Such a power of 0 is 0 already, to any precision.
  return y.is_constant() && y.rounded.re >= 0.5 ? power : unless_zero(x, power, 0);
}

Operand rounded_to_whole(const std::string& name, const Operand& x) {
  const auto part = [&](double value) {
    return 0.0 + (name == "ceil"    ? std::ceil(value)
                  : name == "trunc" ? std::trunc(value)
                                    : std::floor(value + (name == "round" ? 0.5 : 0)));
  };
  const Complex whole{part(x.rounded.re), part(x.rounded.im)};
  return {x.symbol.constant(whole.re, whole.im), 0, true, whole};
}

Operand call_of(const std::string& name, const Operand& x, const Operand& y) {
  if (constexpr std::string_view prefix = "fractint "; name.starts_with(prefix))
    return with_exact_value(called_as_in_fractint(std::string_view(name).substr(prefix.size()), x, y));
  if (x.is_constant() && std::isfinite(x.rounded.re + x.rounded.im) && has_word("floor ceil round trunc", name))
    return rounded_to_whole(name, x);
  Operand made = name == "sqr" ? whole_power(x, 2) : Operand{called(name, x.symbol), unless_constant(x)};
  if (name == "re" || name == "im") {
    made.rounded = {name == "re" ? x.rounded.re : x.rounded.im, 0};
  } else if (name == "conj") {
    made.rounded = conj(x.rounded);
  } else {
    made = with_exact_value(made);
  }
  note_measure(name, x, made);
  return made;
}

Operand arithmetic(TermKind kind, const Operand& a, const Operand& b) {
  const bool are_polynomials = a.degree >= 0 && b.degree >= 0;
  const int degree_of_sum = are_polynomials ? std::max(a.degree, b.degree) : -1;
  const auto made = [&](Symbol symbol, int degree, Complex rounded) {
    const bool is_constant = symbol.node().varies == Varies::never;
    if (a.is_constant() && b.is_constant()) return Operand{symbol, degree, false, rounded};
    return is_constant ? with_exact_value({symbol, degree}) : Operand{symbol, degree};
  };
  const auto [x, y] = std::pair(a.rounded, b.rounded);
  switch (kind) {
    case TermKind::add: return made(a.symbol + b.symbol, degree_of_sum, x + y);
    case TermKind::subtract: return made(a.symbol - b.symbol, degree_of_sum, x - y);
    case TermKind::multiply:
      return made(a.symbol * b.symbol, are_polynomials ? std::min(a.degree + b.degree, greatest_counted_degree) : -1,
                  {x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re});
    default:
      return made(a.symbol * applied(Op::reciprocal, b.symbol), b.degree == 0 ? a.degree : -1,
                  y.im == 0 ? Complex{x.re / y.re, x.im / y.re - x.re * y.im} : x * conj(y) * (1 / norm(y)));
  }
}

Operand opposite(const Operand& x) {
  Operand made{x.symbol.constant(-1) * x.symbol, x.degree};
  if (x.is_literal) {
    const Point value = x.symbol.graph->number_at(x.symbol.id);
    made = Operand::literal(*x.symbol.graph, {Decimal() - value.re, Decimal() - value.im});
  }
  made.rounded = {-x.rounded.re, -x.rounded.im};
  return made;
}

class StatementRunner {
 public:
  StatementRunner(NamedOperands& scope, Graph& graph, bool rounds_exponents)
      : scope_(scope), graph_(graph), rounds_exponents_(rounds_exponents), zero_(Operand::literal(graph, {})) {}

  Operand run(const Expression& expression) {
    values_.assign(expression.terms.size(), zero_);
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const Expression::Term& term = expression.terms[i];
      if (term.kind >= TermKind::begin_if) {
        follow_block(term);
      } else if (skipped_ == 0) {
        values_[i] = value_of(term);
      }
    }
    return values_.empty() ? zero_ : values_.back();
  }

 private:
  /// An `if` that has not ended yet.
  struct Block {
    Operand condition;
    NamedOperands other;  ///< The variables before the block, and after `begin_else` those that its first branch left.
  };

  [[nodiscard]] const Operand& variable(const NamedOperands& scope, const std::string& name) const {
    const auto found = scope.find(name);
    return found != scope.end() ? found->second : zero_;
  }

  Operand value_of(const Expression::Term& term) {
    using enum Expression::Kind;
    const Operand& a = term.operands.empty() ? zero_ : values_[term.operands.front()];
    const Operand& b = term.operands.empty() ? zero_ : values_[term.operands.back()];
    switch (term.kind) {
      case number: return Operand::literal(graph_, {term.number, term.imaginary});
      case variable: return this->variable(scope_, term.name);
      case assign: return scope_[term.name] = a;
      case call:
        return term.name == "if" ? selected(as_condition(a), values_[term.operands[1]], b) : call_of(term.name, a, b);
      case negate: return opposite(a);
      case power: return with_exact_value(raised(a, rounds_exponents_ ? whole_if_rounded(b) : b, false));
      case less:
      case at_most:
      case equal:
      case unequal: return compared(term.kind, a, b);
      case both:
      case either: return joined(term.kind, a, b);
      default: return arithmetic(term.kind, a, b);
    }
  }

  /// A branch that a constant rules out is skipped. Otherwise both run, and each variable is chosen from the two.
  void follow_block(const Expression::Term& term) {
    if (term.kind == TermKind::begin_if) {
      const Operand condition = as_condition(values_[term.operands.front()]);
      blocks_.push_back({condition, condition.is_constant() ? NamedOperands() : scope_});
      skipped_ += condition.symbol.id == Graph::zero ? 1 : 0;
      return;
    }
    auto& [condition, other] = blocks_.back();
    if (term.kind == TermKind::begin_else) {
      condition.is_constant() ? void(skipped_ += condition.symbol.id == Graph::one ? 1 : -1) : std::swap(scope_, other);
      return;
    }
    skipped_ -= condition.symbol.id == Graph::one ? 1 : 0;
    if (!condition.is_constant()) {
      for (const auto& [name, value] : other) scope_.try_emplace(name, zero_);
      for (auto& [name, value] : scope_) value = selected(condition, variable(other, name), value);
    }
    blocks_.pop_back();
  }

  NamedOperands& scope_;
  Graph& graph_;
  bool rounds_exponents_;
  Operand zero_;
  std::vector<Operand> values_;
  std::vector<Block> blocks_;
  int skipped_ = 0;  ///< How many of the open blocks are in a branch that does not run.
};

}  // namespace

Operand Operand::literal(Graph& graph, const Point& value) {
  return {{&graph, graph.number(value)}, 0, true, value.narrow()};
}

Operand run_statements(const Expression& expression, NamedOperands& scope, Graph& graph, bool rounds_exponents) {
  return StatementRunner(scope, graph, rounds_exponents).run(expression);
}

Operand as_condition(const Operand& operand) {
  if (operand.is_constant()) return known_condition(operand, operand.rounded.re != 0);
  if (!operand.clauses.empty()) return operand;
  return condition_of(negated(applied(Op::is_zero, real_part_of(operand))), unless_constant(operand));
}

}  // namespace mandelreel
