#pragma once

#include "base/numeric/decimal.h"
#include "base/numeric/step.h"
#include "fractal/formula/written_formula.h"

namespace mandelreel {

enum class Family { mandelbrot, julia };

/// A written formula with values for its parameters, or nothing.
struct Written {
  std::shared_ptr<const WrittenFormula> formula;
  std::vector<Point> parameters;

  explicit operator bool() const { return formula != nullptr; }
  const WrittenFormula* operator->() const { return formula.get(); }

  friend bool operator==(const Written& a, const Written& b) {
    return a.parameters == b.parameters && (a.formula == b.formula || (a && b && a->id() == b->id()));
  }
};

/// z ← z^power + c, some steps in turn, or a written formula. The pixel is c for the Mandelbrot family, and z₀ for
/// Julia sets.
struct Formula {
  static constexpr int max_power = 8;
  /// Each has a reference orbit of its own.
  static constexpr std::size_t max_steps = 256;
  /// Bounds |z| after a run of unchecked steps, which keeps it inside a double.
  static constexpr double max_constant = 3;

  Family family = Family::mandelbrot;
  int power = 2;  ///< The highest, if there are `steps`.
  Point constant;
  /// The step from z_k is number k mod their count. With none it is z^power + c.
  std::vector<Step> steps;
  /// In place of those. `power` is then the degree of its polynomial, or else 2.
  Written written{};

  /// Whether it lists its steps. Under a stretch z^power + c does too, since keys in the cache depend on that.
  [[nodiscard]] bool is_stepped() const { return !steps.empty(); }
  /// False for any written formula.
  [[nodiscard]] bool is_analytic() const { return !written && std::ranges::all_of(steps, &Step::is_analytic); }
  /// Whether it is z^power + c, which has series and proofs.
  [[nodiscard]] bool is_one_power() const { return is_analytic() && steps.size() <= 1; }
  /// `steps`, or the one that stands for none.
  [[nodiscard]] std::vector<Step> all_steps() const { return is_stepped() ? steps : std::vector{Step{.power = power}}; }
  /// The geometric mean of the steps' powers.
  [[nodiscard]] double mean_power() const;
  /// Sets `steps` and `power`, to the fewest steps that do the same.
  void set_steps(std::vector<Step> in_turn);

  [[nodiscard]] bool is_julia() const { return family == Family::julia; }

  /// An orbit with |z|² above this has escaped.
  [[nodiscard]] double escape_norm() const { return is_julia() ? std::max(4.0, norm(constant.narrow())) : 4; }

  friend bool operator==(const Formula&, const Formula&) = default;
};

/// How far beyond `escape_norm` an orbit goes before rounding it to a double is harmless.
constexpr double clear_escape_margin = 2;

/// How many steps of z^power + c from inside the escape radius keep |z|² within a double.
constexpr int unchecked_steps(int power) { return power == 2 ? 8 : power == 3 ? 4 : power <= 6 ? 3 : 2; }

/// The greatest slope of z^power while |z| is at most `modulus`.
constexpr double steepest_slope(int power, double modulus) {
  double bound = power;
  for (int i = 1; i < power; ++i) bound *= modulus;
  return bound;
}

/// The derivative of z^power.
inline ComplexExp slope_at(const ComplexExp& z, int power) { return raised(z, power - 1) * static_cast<double>(power); }

}  // namespace mandelreel
