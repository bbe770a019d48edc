// The orbit of a formula's critical point in multiprecision, on which the searches for nuclei and spirals work.
#pragma once

#include <optional>

#include "base/numeric/any_orbit.h"
#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {

/// A formula whose orbits start at a critical point, about which its step behaves as z^`power` does about 0. Its set
/// has small copies of the set of z^`power` + c.
struct CriticalFormula {
  /// z^exponent + c itself.
  CriticalFormula(int exponent = 2) : formula{Power{exponent}}, power(exponent) {}
  /// The formula must have `Capabilities::routes`.
  explicit CriticalFormula(const Formula& given);

  /// About how many steps of z² + c in multiprecision one step of the formula costs. 1 for any built-in formula.
  [[nodiscard]] double step_cost() const;

  Formula formula;
  int power;
  std::shared_ptr<const WrittenMap> map;  ///< Null unless the formula is a written one.
};

/// Both kinds of orbit have these members. Each value is measured from the critical point.
struct CriticalSlopes {
  ComplexExp by_c;   ///< The derivative of the value by c.
  ComplexExp slope;  ///< The derivative of the last step by z.
};

template <class Exact>
class PowerOrbit : public CriticalSlopes {
 public:
  PowerOrbit(Exact& exact, int power) : exact_(exact), power_(power) {}

  /// With `bits`, the precision falls as the derivative grows, so that the orbit is as accurate as if c were known to
  /// so many binary places. It stays at `least_bits` or more.
  void step(std::optional<std::int64_t> bits = {}, std::int64_t least_bits = INT64_MIN) {
    slope = slope_at(exact_.value(), power_);
    by_c = slope * by_c + ComplexExp(Complex{1, 0});
    if (bits) exact_.set_precision(std::max(least_bits, *bits - by_c.exponent));
    exact_.step();
  }

  [[nodiscard]] ComplexExp value() const { return exact_.value(); }
  [[nodiscard]] Point point() const { return exact_.point(); }
  /// Whether the orbit has escaped. It is taken not to have while its value is below 2^`log_radius`.
  [[nodiscard]] bool has_ended(int log_radius) const { return exact_.value().exponent >= log_radius; }
  /// The step takes a small value w to the critical point's image plus this factor times w^power.
  [[nodiscard]] static ComplexExp factor() { return ComplexExp(Complex{1, 0}); }

 private:
  Exact& exact_;
  int power_;
};

/// The same for a formula that the user typed, whose precision stays as it is.
class WrittenCriticalOrbit : public CriticalSlopes {
 public:
  WrittenCriticalOrbit(const CriticalFormula& formula, const Point& c, std::int64_t bits);

  void step(std::optional<std::int64_t> bits = {}, std::int64_t least_bits = 0);
  [[nodiscard]] ComplexExp value() const { return value_; }
  [[nodiscard]] Point point() const { return (exact_.z() - critical_).point(); }
  /// Whether the orbit has escaped or converged.
  [[nodiscard]] bool has_ended(int /*log_radius*/) const { return has_ended_; }
  [[nodiscard]] ComplexExp factor() const;

 private:
  const WrittenMap& map_;
  Point c_;
  ExactWrittenOrbit exact_;
  BigComplex critical_;
  ComplexExp critical_by_c_;
  ComplexExp value_;
  bool has_ended_ = false;
};

/// Calls `use` with the orbit for this c, at a precision of `bits`.
template <class Use>
auto with_critical_orbit(const CriticalFormula& formula, const Point& c, std::int64_t bits, const Use& use) {
  if (formula.map) {
    WrittenCriticalOrbit orbit(formula, c, bits);
    return use(orbit);
  }
  return with_orbit({}, c, formula.power, bits, [&](auto& exact) {
    PowerOrbit orbit(exact, formula.power);
    return use(orbit);
  });
}

}  // namespace mandelreel
