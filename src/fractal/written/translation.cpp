#include "fractal/written/translation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace mandelreel {
namespace {

constexpr int greatest_counted_degree = 1 << 12;

Symbol inverse_of(Symbol x) { return applied(Op::reciprocal, x); }
Symbol times_i(Symbol x) { return x.constant(0, 1) * x; }
Symbol over_i(Symbol x) { return x.constant(0, -1) * x; }
Symbol log_of(Symbol x) { return applied(Op::log, applied(Op::nonzero, x)); }
Symbol sqrt_of(Symbol x) { return applied(Op::sqrt, applied(Op::nonzero, x)); }

Symbol sinh_of(Symbol x) { return x.constant(0.5) * (applied(Op::exp, x) - inverse_of(applied(Op::exp, x))); }
Symbol cosh_of(Symbol x) { return x.constant(0.5) * (applied(Op::exp, x) + inverse_of(applied(Op::exp, x))); }

/// 1 − 2 sign / (e^2x + sign), which is tanh x for a sign of 1 and coth x for −1. No part of it overflows.
Symbol tanh_of(Symbol x, double sign = 1) {
  return x.constant(1) -
         x.constant(2 * sign) * inverse_of(applied(Op::capped_exp, x.constant(2) * x) + x.constant(sign));
}

Symbol asinh_of(Symbol x) { return log_of(x + sqrt_of(x * x + x.constant(1))); }
Symbol asin_of(Symbol x) { return over_i(log_of(times_i(x) + sqrt_of(x.constant(1) - x * x))); }
Symbol atanh_of(Symbol x) { return x.constant(0.5) * (log_of(x.constant(1) + x) - log_of(x.constant(1) - x)); }

/// One of the functions of `WrittenFormula::vocabulary`.
Symbol called(std::string_view name, Symbol argument) {
  // clang-format off
  static const std::map<std::string_view, Symbol (*)(Symbol)> functions{
      {"exp", [](Symbol x) { return applied(Op::exp, x); }},
      {"log", log_of},
      {"sqrt", sqrt_of},
      {"sqr", [](Symbol x) { return x * x; }},
      {"sin", [](Symbol x) { return over_i(sinh_of(times_i(x))); }},
      {"cos", [](Symbol x) { return cosh_of(times_i(x)); }},
      {"tan", [](Symbol x) { return over_i(tanh_of(times_i(x))); }},
      {"cot", [](Symbol x) { return times_i(tanh_of(times_i(x), -1)); }},
      {"sinh", sinh_of},
      {"cosh", cosh_of},
      {"tanh", [](Symbol x) { return tanh_of(x); }},
      {"coth", [](Symbol x) { return tanh_of(x, -1); }},
      {"asin", asin_of},
      {"acos", [](Symbol x) { return x.constant(0.5) * x.other(x.graph->pi()) - asin_of(x); }},
      {"atan", [](Symbol x) { return over_i(atanh_of(times_i(x))); }},
      {"asinh", asinh_of},
      {"acosh", [](Symbol x) { return log_of(x + sqrt_of(x + x.constant(1)) * sqrt_of(x - x.constant(1))); }},
      {"atanh", atanh_of},
      {"conj", [](Symbol x) { return applied(Op::conjugate, x); }},
      {"flip", [](Symbol x) { return times_i(applied(Op::conjugate, x)); }},
      {"re", [](Symbol x) { return applied(Op::real_part, x); }},
      {"im", imaginary_part},
      {"cabs", [](Symbol x) { return applied(Op::real_part, sqrt_of(squared_modulus(x))); }},
      {"abs", [](Symbol x) { return applied(Op::fold, x); }}};
  // clang-format on
  return functions.at(name)(argument);
}

class Translator {
 public:
  struct Value {
    Symbol symbol;
    int degree = 0;
    bool is_literal = false;  ///< Whether it is written as a number or a parameter, with at most a sign.
  };

  Translator(const Written& written, const NamedInputs& inputs, Graph& graph)
      : written_(written), inputs_(inputs), graph_(graph) {}

  Value term(const Expression::Term& term, const Value& a, const Value& b) {
    using enum Expression::Kind;
    const bool are_polynomials = a.degree >= 0 && b.degree >= 0;
    const int degree_of_sum = are_polynomials ? std::max(a.degree, b.degree) : -1;
    switch (term.kind) {
      case number: return literal({term.number, {}});
      case variable: return named(term.name);
      case call: return term.name == "sqr" ? whole_power(a, 2) : Value{called(term.name, a.symbol), unless_constant(a)};
      case negate:
        if (!a.is_literal) return {a.symbol.constant(-1) * a.symbol, a.degree};
        return literal({Decimal() - graph_.number_at(a.symbol.id).re, Decimal() - graph_.number_at(a.symbol.id).im});
      case add: return {a.symbol + b.symbol, degree_of_sum};
      case subtract: return {a.symbol - b.symbol, degree_of_sum};
      case multiply:
        return {a.symbol * b.symbol, are_polynomials ? std::min(a.degree + b.degree, greatest_counted_degree) : -1};
      case divide: return {a.symbol * inverse_of(b.symbol), b.degree == 0 ? a.degree : -1};
      case power: return raised(a, b);
    }
    return {};
  }

 private:
  static int unless_constant(const Value& value) { return value.degree == 0 ? 0 : -1; }

  Value literal(const Point& value) { return {{&graph_, graph_.number(value)}, 0, true}; }

  Value named(const std::string& name) {
    if (name == "z") return {{&graph_, inputs_.z}, 1};
    if (name == "c") return {{&graph_, inputs_.c}};
    if (name == "previous") return {{&graph_, inputs_.previous}, -1};
    if (name == "i") return {{&graph_, graph_.constant(0, 1)}, 0, true};
    if (name == "pi") return {{&graph_, graph_.pi()}};
    const std::vector<std::string>& names = written_.formula->parameter_names;
    return literal(written_.parameters.at(static_cast<std::size_t>(std::ranges::find(names, name) - names.begin())));
  }

  Value whole_power(const Value& base, int exponent) {
    if (exponent == 0) return {{&graph_, Graph::one}, 0, true};
    if (exponent == 1) return base;
    const Symbol product{&graph_, graph_.power(base.symbol.id, std::abs(exponent))};
    if (exponent < 0) return {inverse_of(product), unless_constant(base)};
    return {product, base.degree < 0 ? -1 : std::min(base.degree * exponent, greatest_counted_degree)};
  }

  Value raised(const Value& base, const Value& exponent) {
    const int degree = base.degree == 0 && exponent.degree == 0 ? 0 : -1;
    if (exponent.is_literal && exponent.symbol.node().is_real) {
      const Decimal value = graph_.number_at(exponent.symbol.id).re;
      const double size = value.narrow();
      const bool is_short = std::abs(size) <= Graph::greatest_exponent;
      if (is_short && value.places() <= 0) return whole_power(base, static_cast<int>(size));
      if (is_short && size > 0 && (value + value).places() <= 0)
        return {whole_power(base, static_cast<int>(size)).symbol * sqrt_of(base.symbol), degree};
    }
    return {applied(Op::exp, exponent.symbol * log_of(base.symbol)), degree};
  }

  const Written& written_;
  NamedInputs inputs_;
  Graph& graph_;
};

}  // namespace

Translation translate(const Expression& expression, const Written& written, const NamedInputs& inputs, Graph& graph) {
  Translator translator(written, inputs, graph);
  std::vector<Translator::Value> values;
  for (const Expression::Term& term : expression.terms) {
    values.push_back(term.operands.empty()
                         ? translator.term(term, {}, {})
                         : translator.term(term, values[term.operands.front()], values[term.operands.back()]));
  }
  const Translation made{values.back().symbol.id, values.back().degree};
  if (graph.closure(std::span(&made.value, 1)).size() > max_operations)
    throw ValueError(fmt::format("this formula takes over {} operations a step; write it more simply", max_operations));
  return made;
}

}  // namespace mandelreel
