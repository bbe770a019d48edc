#pragma once

#include "base/numeric/decimal.h"
#include "base/numeric/step.h"
#include "base/overloaded.h"
#include "fractal/formula/written_formula.h"

namespace mandelreel {

enum class Family { mandelbrot, julia };

/// z ← z^exponent + c.
struct Power {
  int exponent = 2;
  /// Whether cache keys describe this power as a list of one `Step`, as they do a `Folded` rule. Every release has done
  /// so for a shot that has a stretch (a linear distortion of the view), so saved work needs it.
  bool keyed_as_step = false;

  friend bool operator==(const Power&, const Power&) = default;
};

/// Steps with reflections, such as the Burning Ship's, or a hybrid of several steps.
struct Folded {
  std::vector<Step> steps;  ///< Iteration k takes `steps[k % steps.size()]`.

  friend bool operator==(const Folded&, const Folded&) = default;
};

/// A formula that a user wrote as expressions, with values for its parameters.
struct Written {
  std::shared_ptr<const WrittenFormula> formula;
  std::vector<Point> parameters;
  /// The formula's degree as a polynomial in z, from 2 to `Formula::max_power`; 2 if it is not a polynomial.
  int degree = 2;
  /// If `start` is a critical point of the formula's one analytic step, the step's local power there, as 3 for z³ + c.
  /// The set then has small copies of that power's. Otherwise 0.
  int critical_power = 0;

  friend bool operator==(const Written& a, const Written& b) {
    return a.parameters == b.parameters && (a.formula == b.formula || a.formula->id() == b.formula->id());
  }
};

/// How one z follows from the one before. Each kind has a kernel of its own.
using Rule = std::variant<Power, Folded, Written>;

/// The simplest rule that takes these steps in turn.
Rule rule_of(std::vector<Step> steps);

/// The features that a fractal supports. The scene reader, the studio and the director (which finds zoom paths
/// automatically) check these before they offer a feature.
struct Capabilities {
  /// Whether each sample has an iteration count. Only such fractals have tiles, a survey (coarse views from which
  /// colours and limits are chosen), a cache and looks (named presets of colouring).
  bool escape_times = false;
  bool locations = false;     ///< Whether other programs' location files can hold the formula.
  bool any_constant = false;  ///< Whether a Julia set's c may lie beyond `Formula::max_constant`.
  /// Whether the orbits inside the set settle on cycles, so that raising the iteration limit decides them.
  bool settles = false;
  bool skew = false;  ///< Whether deep zooms show the set's detail skewed, which the scene's `stretch: auto` undoes.
  bool minibrots = false;  ///< Whether its minibrots can be found.
  bool routes = false;  ///< Whether the director can steer to embedded Julia sets, and reshape them by Julia morphing.
  bool dives = false;   ///< Whether the director can find any dive (a zoom path) in the fractal.
};

/// What is iterated. The pixel gives c for the Mandelbrot family, and z₀ for Julia sets.
struct Formula {
  static constexpr int max_power = 8;
  /// The most steps of a hybrid. Each needs a reference orbit of its own.
  static constexpr std::size_t max_steps = 256;
  /// The limit on a built-in Julia set's `constant`. With it, z stays within a double's range through `unchecked_steps`
  /// steps.
  static constexpr double max_constant = 3;

  Rule rule{};
  Family family = Family::mandelbrot;
  Point constant{};  ///< A Julia set's c.

  /// The rule as a `Kind`, or null if it is of another kind.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&rule);
  }
  [[nodiscard]] bool is_julia() const { return family == Family::julia; }
  [[nodiscard]] Capabilities capabilities() const;

  /// The highest power of z in a step.
  [[nodiscard]] int power() const;
  /// The geometric mean of the steps' powers.
  [[nodiscard]] double mean_power() const;
  /// A built-in formula's steps, in the order in which they are taken. Empty for a written formula.
  [[nodiscard]] std::vector<Step> steps() const;
  /// Whether a built-in formula has a step with a reflection, and so is not analytic.
  [[nodiscard]] bool has_reflections() const;
  /// The name of a predefined written formula, such as "nova". Empty for any other formula.
  [[nodiscard]] std::string name() const;
  /// The values of a written formula's parameters. Empty for a built-in formula.
  [[nodiscard]] std::vector<Point> parameters() const;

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
