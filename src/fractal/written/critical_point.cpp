#include "fractal/written/critical_point.h"

#include <algorithm>
#include <cmath>

#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {
namespace {

/// One node of a step as a function of z alone.
class FunctionOfZ {
 public:
  FunctionOfZ(const Program& program, NodeId node, const Point& c, std::int64_t bits)
      : exact_(program.graph, std::span(&node, 1), bits), z_(program.variables.front()), node_(node) {
    exact_.set(program.c, BigComplex(c, bits));
    for (const NodeId variable : program.variables) exact_.set(variable, BigComplex(ComplexExp(), bits));
  }

  BigComplex operator()(const BigComplex& z) {
    exact_.set(z_, z);
    exact_.run();
    return exact_[node_];
  }

 private:
  ExactProgram exact_;
  NodeId z_;
  NodeId node_;
};

}  // namespace

std::optional<BigComplex> critical_point_near(const Program& program, const Point& c, const ComplexExp& z,
                                              std::int64_t bits, double longest_step) {
  constexpr int most_steps = 60;
  // Near a root of multiplicity k the derivative cancels k times as many bits.
  const std::int64_t working = (std::min(program.highest_power + 2, Formula::max_power) + 2) * (bits + 32);
  FunctionOfZ slope_at_z(program, program.slopes.front()[0], c, working);
  const BigComplex nudge(ComplexExp({1, 0}, -bits - 24), working);
  BigComplex point(z, working);
  ComplexExp last_step;
  double multiplicity = 1;
  for (int i = 0; i < most_steps; ++i) {
    const BigComplex slope = slope_at_z(point);
    if (slope.is_finite() && slope.value().is_zero()) return point;
    const BigComplex step = slope * nudge * (slope_at_z(point + nudge) - slope).reciprocal();
    const FloatExp length = abs(step.value());
    if (!step.is_finite() || !(length < FloatExp(longest_step))) return std::nullopt;
    if (length.exponent < -bits - 4) return point;
    // At a root of multiplicity k, each unscaled correction leaves 1 − 1/k of the distance, which reveals k.
    if (multiplicity == 1 && i > 0) {
      const Complex estimate = (last_step / (last_step - step.value())).narrow();
      const double whole = std::round(estimate.re);
      if (whole > 1 && whole <= 2 * Formula::max_power && abs(estimate - Complex{whole, 0}) < 0.02)
        multiplicity = whole;
    }
    point = point - step * BigComplex(ComplexExp(Complex{multiplicity, 0}), working);
    last_step = step.value();
  }
  return std::nullopt;
}

std::optional<LocalPower> local_power(const Program& program, const Point& c, const BigComplex& point) {
  constexpr std::int64_t log_nudge = -32;
  constexpr std::int64_t bits = 768;
  FunctionOfZ step(program, program.results.front(), c, bits);
  const BigComplex middle = point.with_bits(bits);
  const BigComplex value = step(middle);
  const auto rise = [&](std::int64_t scale) {
    return step(middle + BigComplex(ComplexExp({1, 0}, scale), bits)) - value;
  };
  const BigComplex near = rise(log_nudge);
  if (!value.is_finite() || !near.is_finite() || near.value().is_zero()) return std::nullopt;
  const double power = log2(abs(rise(log_nudge + 1).value())) - log2(abs(near.value()));
  if (!(power > 0.5 && power < 20) || std::abs(power - std::round(power)) > 0.01) return std::nullopt;
  const int whole = static_cast<int>(std::round(power));
  return LocalPower{whole, near.value() * FloatExp(1, -log_nudge * whole)};
}

Written analysed(Written written, Family family) {
  const std::shared_ptr<const WrittenMap> map = WrittenMap::of({written, family});
  written.degree = map->power();
  written.critical_power = 0;
  if (!map->is_one_function()) return written;
  const BigComplex start = ExactWrittenOrbit(*map, std::nullopt, ordinary_c(), false, 256).z();
  const std::optional<LocalPower> local = local_power(map->step(0), ordinary_c(), start);
  if (local && local->power >= 2 && local->power <= Formula::max_power) written.critical_power = local->power;
  return written;
}

Point ordinary_c() { return {Decimal(FloatExp(0.6171875)), Decimal(FloatExp(0.3828125))}; }

}  // namespace mandelreel
