#pragma once

#include "base/numeric/decimal.h"
#include "base/numeric/step.h"
#include "fractal/formula/written_formula.h"

namespace mandelreel {

enum class Family { mandelbrot, julia };

/// A formula that a user wrote as expressions, with values for its parameters. Empty if the formula is built in.
struct Written {
  std::shared_ptr<const WrittenFormula> formula;
  std::vector<Point> parameters;

  explicit operator bool() const { return formula != nullptr; }
  const WrittenFormula* operator->() const { return formula.get(); }

  friend bool operator==(const Written& a, const Written& b) {
    return a.parameters == b.parameters && (a.formula == b.formula || (a && b && a->id() == b->id()));
  }
};

/// What is iterated: z ← z^power + c, a list of steps taken in turn, or a written formula. The pixel gives c for the
/// Mandelbrot family, and z₀ for Julia sets.
struct Formula {
  static constexpr int max_power = 8;
  /// The greatest length of `steps`. Each entry needs a reference orbit of its own.
  static constexpr std::size_t max_steps = 256;
  /// The limit on a Julia set's `constant`. With it, z stays within a double's range through `unchecked_steps` steps.
  static constexpr double max_constant = 3;

  Family family = Family::mandelbrot;
  int power = 2;   ///< The exponent of z, or the highest exponent among `steps`.
  Point constant;  ///< A Julia set's c.
  /// Steps taken in turn: iteration k uses `steps[k % steps.size()]`. Empty means z^power + c.
  std::vector<Step> steps;
  /// If set, this replaces `steps`. `power` is then the degree of the written polynomial, or 2 if it is not one.
  Written written{};

  /// Whether the formula lists its `steps`. Under a stretch z^power + c does too, since the cache's keys depend on
  /// that.
  [[nodiscard]] bool is_stepped() const { return !steps.empty(); }
  /// Whether no step has a reflection. False for every written formula.
  [[nodiscard]] bool is_analytic() const { return !written && std::ranges::all_of(steps, &Step::is_analytic); }
  /// Whether the formula is plain z^power + c, the only kind with series approximation and interior proofs.
  [[nodiscard]] bool is_one_power() const { return is_analytic() && steps.size() <= 1; }
  /// `steps`, or the single step z^power + c if that list is empty.
  [[nodiscard]] std::vector<Step> all_steps() const { return is_stepped() ? steps : std::vector{Step{.power = power}}; }
  /// The geometric mean of the steps' powers.
  [[nodiscard]] double mean_power() const;
  /// Sets `steps` to the shortest list that repeats to give `in_turn` (empty for z^power + c), and sets `power`.
  void set_steps(std::vector<Step> in_turn);

  [[nodiscard]] bool is_julia() const { return family == Family::julia; }

  /// An orbit with |z|² above this has escaped.
  [[nodiscard]] double escape_norm() const { return is_julia() ? std::max(4.0, norm(constant.narrow())) : 4; }

  friend bool operator==(const Formula&, const Formula&) = default;
};

/// How far |z|² must exceed `escape_norm` before an orbit can be rounded to doubles without harm.
constexpr double clear_escape_margin = 2;

/// How many steps of z^power + c from inside the escape radius keep |z|² within a double.
constexpr int unchecked_steps(int power) { return power == 2 ? 8 : power == 3 ? 4 : power <= 6 ? 3 : 2; }

/// The greatest modulus of the derivative of z^power while |z| is at most `modulus`.
constexpr double steepest_slope(int power, double modulus) {
  double bound = power;
  for (int i = 1; i < power; ++i) bound *= modulus;
  return bound;
}

/// The derivative of z^power.
inline ComplexExp slope_at(const ComplexExp& z, int power) { return raised(z, power - 1) * static_cast<double>(power); }

}  // namespace mandelreel
