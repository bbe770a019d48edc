#pragma once

#include "base/expression/expression.h"

namespace mandelreel {

/// A formula as a user wrote it. Its parameters' values are in the `Formula`, since they may animate.
struct WrittenFormula {
  static constexpr std::size_t max_parameters = 16;
  static constexpr double max_bailout = 1e100;

  std::vector<std::string> parameter_names;
  /// The step from z_k is number k mod their count.
  std::vector<std::shared_ptr<const Expression>> steps;
  std::shared_ptr<const Expression> start;  ///< Null for 0.
  std::optional<double> given_bailout;
  double converge = 0;  ///< 0 for never.

  /// For one of the named formulas, as long as nothing of it is changed.
  std::string name;
  Point home;
  double home_zoom = 1;

  /// An orbit that converges may first go a long way out.
  [[nodiscard]] double bailout() const { return given_bailout.value_or(converge > 0 ? 1e30 : 1000); }
  /// Equal ids mean equal samples, for equal parameters.
  [[nodiscard]] std::uint64_t id() const;

  /// What `start` may name, and with `of_step` a step.
  [[nodiscard]] Vocabulary vocabulary(bool of_step) const;
};

}  // namespace mandelreel
