#include "fractal/search/critical_orbit.h"

#include "fractal/written/critical_point.h"

namespace mandelreel {
namespace {

/// The complex number by which a conformal map multiplies.
ComplexExp factor_of(const MatrixExp& map) { return ComplexExp(map.mantissa.x, map.exponent); }

}  // namespace

CriticalFormula::CriticalFormula(const Formula& given) : formula(given), power(given.power()) {
  if (const auto* written = given.as<Written>()) {
    power = written->critical_power;
    map = WrittenMap::of(given);
  }
}

double CriticalFormula::step_cost() const { return map ? 4 + 0.5 * static_cast<double>(map->step(0).plain.cost) : 1; }

WrittenCriticalOrbit::WrittenCriticalOrbit(const CriticalFormula& formula, const Point& c, std::int64_t bits)
    : map_(*formula.map),
      c_(c),
      // The further bits allow for cancellation within the expression.
      exact_(map_, std::nullopt, c, false, bits + 32, ExactWrittenOrbit::Detail::none),
      critical_(exact_.z()),
      critical_by_c_(factor_of(exact_.d())) {}

void WrittenCriticalOrbit::step(std::optional<std::int64_t> /*bits*/, std::int64_t /*least_bits*/) {
  exact_.step();
  slope = factor_of(exact_.slopes().by_variables.at(0, 0));
  by_c = factor_of(exact_.d()) - critical_by_c_;
  const ComplexExp before = std::exchange(value_, (exact_.z() - critical_).value());
  has_ended_ = !exact_.z().is_finite() || FloatExp(map_.bailout) < abs(exact_.z().value()) ||
               abs(value_ - before) < FloatExp(map_.converge);
}

ComplexExp WrittenCriticalOrbit::factor() const {
  return local_power(map_.step(0), c_, critical_).value_or(LocalPower{2, ComplexExp(Complex{1, 0})}).factor;
}

}  // namespace mandelreel
