#include "support/written_oracle.h"

#include <map>
#include <utility>

#include "support/support.h"

namespace mandelreel::testing {
namespace {

class Oracle {
 public:
  using Big = BigComplex;

  Oracle(const Written& written, const Point& c, std::int64_t bits) : bits_(bits) {
    names = {{"i", number(0, 1)}, {"pi", Big::pi(bits)}, {"c", Big(c, bits)}, {"previous", number(0)}};
    for (std::size_t i = 0; i < written.parameters.size(); ++i)
      names[written.formula->parameter_names[i]] = Big(written.parameters[i], bits);
  }

  /// Runs an expression or statements. An expression alone gives z.
  void run(const Expression& expression) {
    const Big last = value_of(expression);
    if (!expression.has_statements()) names["z"] = last;
  }

  Big value_of(const Expression& expression) {
    using enum Expression::Kind;
    std::vector<Big> values;
    std::vector<bool> taken;  // For each open `if`, whether its current branch is the one that runs.
    for (const Expression::Term& term : expression.terms) {
      const bool runs = std::ranges::count(taken, false) == 0;
      if (term.kind == begin_if) taken.push_back(runs && is_true(values[term.operands.front()]));
      if (term.kind == begin_else) taken.back().flip();
      if (term.kind == end_if) taken.pop_back();
      values.push_back(runs && term.kind < begin_if ? evaluated(term, values) : Big());
    }
    return values.back();
  }

  static bool is_true(const Big& x) { return x.is_finite() && !x.parts().re.is_zero(); }

  [[nodiscard]] Big number(double re, double im = 0) const { return {ComplexExp(Complex{re, im}), bits_}; }

  std::map<std::string, Big> names;

 private:
  Big evaluated(const Expression::Term& term, const std::vector<Big>& values) {
    using Kind = Expression::Kind;
    const Big a = term.operands.empty() ? Big() : values[term.operands.front()];
    const Big b = term.operands.empty() ? Big() : values[term.operands.back()];
    const auto truth = [&](bool holds) { return number(holds ? 1 : 0); };
    const auto gap = [&] { return (a - b).is_finite() ? (a - b).parts().re.mantissa : std::nan(""); };
    switch (term.kind) {
      case Kind::number: return {Point{term.number, term.imaginary}, bits_};
      case Kind::variable: return names.try_emplace(term.name, number(0)).first->second;
      case Kind::assign: return names[term.name] = a;
      case Kind::negate: return a.signed_parts(-1, -1);
      case Kind::add: return a + b;
      case Kind::subtract: return a - b;
      case Kind::multiply: return a * b;
      case Kind::divide: return a * b.reciprocal();
      case Kind::power: return raised(a, b);
      case Kind::less: return truth(gap() < 0);
      case Kind::at_most: return truth(gap() <= 0);
      case Kind::equal: return truth(gap() == 0);
      case Kind::unequal: return truth(gap() != 0);
      case Kind::both: return truth(is_true(a) && is_true(b));
      case Kind::either: return truth(is_true(a) || is_true(b));
      default: break;
    }
    if (term.name == "if") return is_true(a) ? values[term.operands[1]] : b;
    if (!term.name.starts_with("fractint ")) return called(term.name, a);
    const double on_axis = a.is_finite() && a.parts().im.is_zero() ? a.parts().re.mantissa : 0;
    if (term.name == "fractint acosh")
      return log_of(a + called("sqrt", a * a - number(1)).signed_parts(1, on_axis < 0 ? -1 : 1));
    if (term.name == "fractint asin")
      return number(0, -1) *
             log_of(number(0, 1) * a + called("sqrt", number(1) - a * a).signed_parts(1, on_axis > 0 ? -1 : 1));
    if (a.is_finite() && a.value().is_zero()) return truth(term.name == "fractint old power");
    return term.name.ends_with("power") ? raised(a, b) : called(term.name.substr(term.name.find(' ') + 1), a);
  }

  /// Adding 0 makes an imaginary part of −0 positive.
  [[nodiscard]] Big log_of(const Big& x) const { return (x + number(0)).log(); }

  [[nodiscard]] Big floor_of(const Big& x) const {
    const Complex near = x.value().narrow();
    const Big whole = number(std::round(near.re), std::round(near.im));
    const PartsExp rest = (x - whole).parts();
    return whole - number(rest.re.mantissa < 0 ? 1 : 0, rest.im.mantissa < 0 ? 1 : 0);
  }

  /// The functions that are defined by others.
  [[nodiscard]] Big composed(const std::string& name, const Big& x) const {  // NOLINT(misc-no-recursion)
    const Big i = number(0, 1);
    const Big one = number(1);
    const auto sign = [](const FloatExp& part) { return part.mantissa < 0 ? -1 : 1; };
    const auto root = [&](const Big& w) { return raised(w, number(0.5)); };
    if (name == "sqr") return x * x;
    if (name == "flip") return i * x.signed_parts(1, -1);
    if (name == "norm") return (x * x.signed_parts(1, -1)).signed_parts(1, 0);
    if (name == "cot") return i * called("tanh", i * x).reciprocal();
    if (name == "coth") return called("tanh", x).reciprocal();
    if (name == "asin") return (i * x + root(one - x * x)).log() * i.reciprocal();
    if (name == "acos") return (x + i * root(one - x * x)).log() * i.reciprocal();
    if (name == "asinh") return (x + root(x * x + one)).log();
    if (name == "acosh") return number(2) * (root((x + one) * number(0.5)) + root((x - one) * number(0.5))).log();
    if (name == "atanh") return number(0.5) * ((one + x) * (one - x).reciprocal()).log();
    if (!x.is_finite()) return x;
    if (name == "floor") return floor_of(x);
    if (name == "round") return floor_of(x + number(0.5, 0.5));
    if (name == "ceil") return floor_of(x.signed_parts(-1, -1)).signed_parts(-1, -1);
    if (name == "trunc") return floor_of(called("abs", x)).signed_parts(sign(x.parts().re), sign(x.parts().im));
    throw std::logic_error("the oracle lacks " + name);
  }

  [[nodiscard]] Big raised(const Big& base, const Big& exponent) const {
    const Complex power = exponent.value().narrow();
    if (!exponent.is_finite() || std::abs(power.re) > 1000 ||
        !(exponent - number(std::round(power.re))).value().is_zero())
      return base.is_finite() && base.value().is_zero() ? base : (exponent * log_of(base)).exp();
    Big product = number(1);
    for (int k = 0; k < std::abs(power.re); ++k) product = product * base;
    return power.re < 0 ? product.reciprocal() : product;
  }

  [[nodiscard]] Big called(const std::string& name, const Big& x) const {  // NOLINT(misc-no-recursion)
    const Big i = number(0, 1);
    const Big one = number(1);
    const Big half = number(0.5);
    const auto sinh = [&](const Big& w) { return (w.exp() - w.signed_parts(-1, -1).exp()) * half; };
    const auto cosh = [&](const Big& w) { return (w.exp() + w.signed_parts(-1, -1).exp()) * half; };
    const auto sign = [](const FloatExp& part) { return part.mantissa < 0 ? -1 : 1; };
    if (name == "exp") return x.exp();
    if (name == "log") return log_of(x);
    if (name == "sqrt") return raised(x, half);
    if (name == "sin") return sinh(i * x) * i.reciprocal();
    if (name == "cos") return cosh(i * x);
    if (name == "tan") return sinh(i * x) * (i * cosh(i * x)).reciprocal();
    if (name == "sinh") return sinh(x);
    if (name == "cosh") return cosh(x);
    // Beyond this the quotient's terms may overflow, and it is 1 or −1 to any precision in use.
    if (name == "tanh" && std::abs(x.value().narrow().re) > 1e4) return number(sign(x.parts().re));
    if (name == "tanh") return sinh(x) * cosh(x).reciprocal();
    if (name == "atan") return half * i * ((one - i * x).log() - (one + i * x).log());
    if (name == "conj") return x.signed_parts(1, -1);
    if (name == "re") return x.signed_parts(1, 0);
    if (name == "im") return x.signed_parts(0, 1) * i.reciprocal();
    if (name == "cabs") return raised((x * x.signed_parts(1, -1)).signed_parts(1, 0), half);
    if (name == "abs") return x.signed_parts(sign(x.parts().re), sign(x.parts().im));
    return composed(name, x);
  }

  std::int64_t bits_;
};

}  // namespace

Formula written_formula(const std::string& keys) {
  const Shot scene = shot_of("fractal: {" + keys + "}\nkeyframes: [{}]");
  return scene.fractal.formula(scene.keyframes.front().constant);
}

std::uint64_t ending_step(const Formula& formula, const Point& pixel, std::uint64_t limit, std::int64_t bits) {
  const WrittenFormula& written = *formula.as<Written>()->formula;
  Oracle oracle(*formula.as<Written>(), formula.is_julia() ? formula.constant : pixel, bits);
  BigComplex& z = oracle.names["z"];
  z = oracle.number(0);
  if (written.fractint) oracle.run(*written.fractint->initial);
  if (written.start) oracle.run(*written.start);
  if (formula.is_julia()) z = BigComplex(pixel, bits);
  const auto is_beyond = [&](const BigComplex& value, double radius) {
    const BigComplex size(Point{Decimal(FloatExp(radius), 15), {}}, bits);
    return (value * value.signed_parts(1, -1) - size * size).parts().re.mantissa > 0;
  };
  // Under Newton's method every vast z comes back.
  const bool has_bailout =
      written.given_bailout || (!written.condition && written.name != "newton" && written.name != "nova");
  for (std::uint64_t n = 1; n <= limit; ++n) {
    const BigComplex before = z;
    oracle.run(*written.steps[(n - 1) % written.steps.size()]);
    if (!z.is_finite() || (has_bailout && is_beyond(z, written.bailout())) ||
        (written.converge > 0 && !is_beyond(z - before, written.converge)) ||
        (written.condition && !Oracle::is_true(oracle.value_of(*written.condition))))
      return n;
    oracle.names["previous"] = before;
  }
  return 0;
}

}  // namespace mandelreel::testing
