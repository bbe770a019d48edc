#pragma once

#include "base/expression/expression.h"

namespace mandelreel {

/// A formula that the user typed as expressions in a scene, parsed but not yet compiled. Its parameters' values are in
/// the `Formula`, since they may animate.
struct WrittenFormula {
  static constexpr std::size_t max_parameters = 16;
  static constexpr double max_bailout = 1e100;

  std::vector<std::string> parameter_names;
  /// Expressions taken in turn: iteration k uses `steps[k % steps.size()]`.
  std::vector<std::shared_ptr<const Expression>> steps;
  std::shared_ptr<const Expression> start;  ///< The expression for z₀. Null means 0.
  std::optional<double> given_bailout;
  double converge = 0;  ///< An orbit ends when a step moves z by less than this distance. 0 turns the test off.

  /// The name of a predefined formula, such as "nova", as long as nothing in it is changed. Otherwise empty.
  std::string name;
  Point home;  ///< The centre of the formula's starting view.
  double home_zoom = 1;

  /// The |z| above which an orbit has escaped. The default is larger with `converge`, since an orbit that converges may
  /// first go a long way out.
  [[nodiscard]] double bailout() const { return given_bailout.value_or(converge > 0 ? 1e30 : 1000); }
  /// A digest of the formula. Equal ids give equal samples, for equal values of the parameters.
  [[nodiscard]] std::uint64_t id() const;

  /// Whether a name has a meaning that a parameter may not take over.
  static bool is_reserved(std::string_view name);
  /// The variables and functions that an expression may use: a step's if `of_step` is true, and otherwise `start`'s.
  [[nodiscard]] Vocabulary vocabulary(bool of_step) const;
};

}  // namespace mandelreel
