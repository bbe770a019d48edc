#include "fractal/written/critical_point.h"

namespace mandelreel {

std::optional<BigComplex> critical_point_near(const Program& program, const Point& c, const ComplexExp& z,
                                              std::int64_t bits) {
  constexpr int most_steps = 60;
  constexpr int step_that_counts_roots = 3;
  // Near a root of multiplicity k the derivative cancels k times as many bits.
  const std::int64_t working = (std::min(program.highest_power + 2, Formula::max_power) + 2) * (bits + 32);
  ExactProgram exact(program, working);
  const BigComplex constant(c, working);
  const BigComplex one(ComplexExp(Complex{1, 0}), working);
  const BigComplex nudge(ComplexExp({1, 0}, -bits - 24), working);
  const auto slope_there = [&](const BigComplex& at) {
    exact.run(at, constant, at);
    return exact.tangent(Program::z, one);
  };
  BigComplex point(z, working);
  FloatExp last_step;
  double multiplicity = 1;
  for (int i = 0; i < most_steps; ++i) {
    const BigComplex slope = slope_there(point);
    if (slope.is_finite() && slope.value().is_zero()) return point;
    const BigComplex step = slope * nudge * (slope_there(point + nudge) - slope).reciprocal();
    const FloatExp length = abs(step.value());
    if (!step.is_finite() || length.exponent >= -2) return std::nullopt;
    if (length.exponent < -bits - 4) return point;
    // At a root of multiplicity k, each unscaled correction leaves 1 − 1/k of the distance, which reveals k.
    if (i == step_that_counts_roots)
      multiplicity =
          std::clamp(std::round(1 / std::max(0.01, 1 - (length / last_step).narrow())), 1.0, 1.0 * Formula::max_power);
    point = point - step * BigComplex(ComplexExp(Complex{multiplicity, 0}), working);
    last_step = length;
  }
  return std::nullopt;
}

}  // namespace mandelreel
