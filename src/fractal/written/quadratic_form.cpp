#include "fractal/written/quadratic_form.h"

#include "fractal/written/exact_program.h"

namespace mandelreel {

std::optional<QuadraticForm> QuadraticForm::of(const Formula& formula, const Point& c, std::int64_t bits) {
  const std::shared_ptr<const WrittenMap> compiled = WrittenMap::of(formula);
  const WrittenMap& map = *compiled;
  const Program& program = map.programs.front();
  if (formula.is_julia() || !map.is_one_function() || map.converge > 0 || program.degree != 2) return std::nullopt;
  constexpr std::int64_t nudge_bits = 64;
  bits += 3 * nudge_bits;
  const auto number = [&](double value, std::int64_t exponent = 0) {
    return BigComplex(ComplexExp({value, 0}, exponent), bits);
  };
  const auto value_of = [&](const Program& run, double z, const BigComplex& at) {
    ExactProgram exact(run.graph, run.results, bits);
    exact.set(run.variables.front(), number(z));
    exact.set(run.c, at);
    exact.run();
    return exact[run.results.front()];
  };
  const BigComplex half = number(0.5);
  std::array<BigComplex, 3> m;
  BigComplex a;
  BigComplex half_b;
  for (std::size_t i = 0; i < m.size(); ++i) {
    const BigComplex at = BigComplex(c, bits) + number(static_cast<double>(i) - 1, -nudge_bits);
    const auto f = [&](double z) { return value_of(program, z, at); };
    const BigComplex e = f(0);
    a = (f(1) + f(-1)) * half - e;
    half_b = (f(1) - f(-1)) * half * half;
    m[i] = a * e + half_b - half_b * half_b;
    if (!m[i].is_finite() || (a * value_of(map.start, 0, at) + half_b).value().exponent > 32 - bits)
      return std::nullopt;
  }
  const ComplexExp slope = ((m[2] - m[0]) * number(0.5, nudge_bits)).value();
  // The bailout, for w, must be far enough out for the two counts to agree.
  const double bailout = map.bailout * abs(a.value()).narrow();
  if (std::abs(slope.exponent) > 20 || bailout < 30 * (2 + abs(half_b.value()).narrow())) return std::nullopt;
  return QuadraticForm{m[1].point(), slope,
                       abs(((m[2] + m[0] - m[1] - m[1]) * number(1, 2 * nudge_bits)).value() / slope),
                       std::log2(std::log(bailout)) - 1};
}

}  // namespace mandelreel
