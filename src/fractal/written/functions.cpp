#include "fractal/written/functions.h"

#include "base/text.h"

namespace mandelreel {
namespace {

Symbol times_i(Symbol x) { return x.constant(0, 1) * x; }
Symbol over_i(Symbol x) { return x.constant(0, -1) * x; }
Symbol minus(Symbol x) { return x.constant(-1) * x; }
Symbol log_of(Symbol x) { return applied(Op::log, applied(Op::nonzero, x)); }
Symbol sqrt_of(Symbol x) { return applied(Op::sqrt, applied(Op::nonzero, x)); }
Symbol exp_of_minus(Symbol x) { return applied(Op::opposite_exp, minus(x), applied(Op::exp, x)); }

Symbol sinh_of(Symbol x) { return x.constant(0.5) * (applied(Op::exp, x) - exp_of_minus(x)); }
Symbol cosh_of(Symbol x) { return x.constant(0.5) * (applied(Op::exp, x) + exp_of_minus(x)); }

/// 1 − 2 sign / (e^2x + sign), which is tanh x for a sign of 1 and coth x for −1. No part of it overflows.
Symbol tanh_of(Symbol x, double sign = 1) {
  return x.constant(1) -
         x.constant(2 * sign) * applied(Op::reciprocal, applied(Op::capped_exp, x.constant(2) * x) + x.constant(sign));
}

Symbol asinh_of(Symbol x) { return log_of(x + sqrt_of(x * x + x.constant(1))); }
Symbol asin_of(Symbol x) { return over_i(log_of(times_i(x) + sqrt_of(x.constant(1) - x * x))); }
Symbol atanh_of(Symbol x) { return x.constant(0.5) * (log_of(x.constant(1) + x) - log_of(x.constant(1) - x)); }

/// Applies a function of a real number to each part.
Symbol by_parts(Symbol x, Symbol (*function)(Symbol)) {
  const Symbol re = function(applied(Op::real_part, x));
  return x.node().is_real ? re : re + times_i(function(imaginary_part(x)));
}

Symbol real_floor(Symbol x) { return applied(Op::floor, x); }
Symbol real_ceil(Symbol x) { return minus(real_floor(minus(x))); }
Symbol real_round(Symbol x) { return real_floor(x + x.constant(0.5)); }
Symbol real_trunc(Symbol x) { return chosen(applied(Op::below, x), real_ceil(x), real_floor(x)); }

}  // namespace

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
      {"im", [](Symbol x) { return x.node().is_real ? x.other(Graph::zero) : imaginary_part(x); }},
      {"norm", squared_modulus},
      {"cabs", [](Symbol x) { return x.node().is_real ? applied(Op::fold, x) : applied(Op::real_part, sqrt_of(squared_modulus(x))); }},
      {"abs", [](Symbol x) { return applied(Op::fold, x); }},
      {"floor", [](Symbol x) { return by_parts(x, real_floor); }},
      {"ceil", [](Symbol x) { return by_parts(x, real_ceil); }},
      {"round", [](Symbol x) { return by_parts(x, real_round); }},
      {"trunc", [](Symbol x) { return by_parts(x, real_trunc); }}};
  // clang-format on
  const Symbol result = functions.at(name)(argument);
  // Rounding must leave no imaginary part, whose sign would choose the side of a later branch cut.
  const bool is_real = argument.node().is_real && has_word("sin cos tan cot atan asinh", name);
  return is_real ? applied(Op::real_part, result) : result;
}

}  // namespace mandelreel
