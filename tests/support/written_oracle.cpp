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

  [[nodiscard]] Big value_of(const Expression& expression) const {
    using enum Expression::Kind;
    std::vector<Big> values;
    for (const Expression::Term& term : expression.terms) {
      const Big a = term.operands.empty() ? Big() : values[term.operands.front()];
      const Big b = term.operands.empty() ? Big() : values[term.operands.back()];
      values.push_back(term.kind == Expression::Kind::number ? Big(Point{term.number, {}}, bits_)
                       : term.kind == variable               ? names.at(term.name)
                       : term.kind == call                   ? called(term.name, a)
                       : term.kind == negate                 ? a.signed_parts(-1, -1)
                       : term.kind == add                    ? a + b
                       : term.kind == subtract               ? a - b
                       : term.kind == multiply               ? a * b
                       : term.kind == divide                 ? a * b.reciprocal()
                                                             : raised(a, b));
    }
    return values.back();
  }

  [[nodiscard]] Big number(double re, double im = 0) const { return {ComplexExp(Complex{re, im}), bits_}; }

  std::map<std::string, Big> names;

 private:
  [[nodiscard]] Big raised(const Big& base, const Big& exponent) const {
    const Complex power = exponent.value().narrow();
    if (!(exponent - number(std::round(power.re))).value().is_zero())
      return base.is_finite() && base.value().is_zero() ? base : (exponent * base.log()).exp();
    Big product = number(1);
    for (int k = 0; k < std::abs(power.re); ++k) product = product * base;
    return power.re < 0 ? product.reciprocal() : product;
  }

  [[nodiscard]] Big called(const std::string& name, const Big& x) const {
    const Big i = number(0, 1);
    const Big one = number(1);
    const Big half = number(0.5);
    const auto sinh = [&](const Big& w) { return (w.exp() - w.signed_parts(-1, -1).exp()) * half; };
    const auto cosh = [&](const Big& w) { return (w.exp() + w.signed_parts(-1, -1).exp()) * half; };
    const auto sign = [](const FloatExp& part) { return part.mantissa < 0 ? -1 : 1; };
    if (name == "exp") return x.exp();
    if (name == "log") return x.log();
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
    throw std::logic_error("the oracle lacks " + name);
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
  z = formula.is_julia() ? BigComplex(pixel, bits) : written.start ? oracle.value_of(*written.start) : oracle.number(0);
  const auto is_beyond = [&](const BigComplex& value, double radius) {
    const BigComplex size(Point{Decimal(FloatExp(radius), 15), {}}, bits);
    return (value * value.signed_parts(1, -1) - size * size).parts().re.mantissa > 0;
  };
  // Under Newton's method every vast z comes back.
  const bool has_bailout = written.given_bailout || (written.name != "newton" && written.name != "nova");
  for (std::uint64_t n = 1; n <= limit; ++n) {
    const BigComplex next = oracle.value_of(*written.steps[(n - 1) % written.steps.size()]);
    if (!next.is_finite() || (has_bailout && is_beyond(next, written.bailout())) ||
        (written.converge > 0 && !is_beyond(next - z, written.converge)))
      return n;
    oracle.names["previous"] = std::exchange(z, next);
  }
  return 0;
}

}  // namespace mandelreel::testing
