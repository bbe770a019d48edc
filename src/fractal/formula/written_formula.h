#pragma once

#include "base/expression/expression.h"

namespace mandelreel {

/// A formula in Fractint's syntax. Its loop is the `WrittenFormula`'s step, and its last statement the condition.
struct FractintSource {
  /// Fractint's variables that no point of the plane has a value for. A parsed formula names them with a `#` in front.
  static constexpr std::string_view unavailable = "whitesq scrnpix scrnmax rand";
  static constexpr int earliest_release = 1000;
  static constexpr int latest_release = 2004;
  static constexpr int usual_limit = 150;  ///< Fractint's default `maxiter`.

  std::string text;                           ///< The statements on one line, without spaces or comments.
  int release = latest_release;               ///< The version of Fractint whose rules apply, times 100.
  std::vector<std::string> functions;         ///< What fn1 to fn4 stand for, up to the last that the formula calls.
  std::shared_ptr<const Expression> initial;  ///< The statements before the colon.
};

/// A formula that the user typed as expressions in a scene, parsed but not yet compiled. Its parameters' values are in
/// the `Formula`, since they may animate.
struct WrittenFormula {
  static constexpr std::size_t max_parameters = 16;
  static constexpr double max_bailout = 1e100;

  static constexpr double no_bailout = 1e300;  ///< The `bailout` of a formula that only its condition ends.

  std::vector<std::string> parameter_names;
  std::vector<std::string> variable_names;  ///< What statements set, other than z and c.
  /// Expressions taken in turn: iteration k uses `steps[k % steps.size()]`.
  std::vector<std::shared_ptr<const Expression>> steps;
  std::shared_ptr<const Expression> start;  ///< The expression for z₀, or statements. Null means 0.
  std::shared_ptr<const Expression>
      condition;  ///< If not null, an orbit ends with the first step after which it is false.
  std::optional<FractintSource> fractint;
  std::optional<double> given_bailout;
  double converge = 0;  ///< An orbit ends when a step moves z by less than this distance. 0 turns the test off.

  /// The name of a predefined formula, such as "nova", as long as nothing in it is changed. Otherwise empty.
  std::string name;
  Point home;  ///< The centre of the formula's starting view.
  double home_zoom = 1;

  /// The |z| above which an orbit has escaped. The default is larger with `converge`, since an orbit that converges may
  /// first go a long way out.
  [[nodiscard]] double bailout() const {
    return given_bailout.value_or(condition ? no_bailout : converge > 0 ? 1e30 : 1000);
  }
  [[nodiscard]] bool has_statements() const;
  /// Whether any part of the formula reads a variable or a parameter.
  [[nodiscard]] bool uses(std::string_view variable) const;
  /// A digest of the formula. Equal ids give equal samples, for equal values of the parameters.
  [[nodiscard]] std::uint64_t id() const;

  /// Whether a name has a meaning that a parameter may not take over.
  static bool is_reserved(std::string_view name);
  /// The variables and functions that an expression may use: a step's if `of_step` is true, and otherwise `start`'s.
  [[nodiscard]] Vocabulary vocabulary(bool of_step) const;
};

}  // namespace mandelreel
