// Runs the statements of a formula that the user typed on the nodes of a `Graph` in place of numbers, so that each
// variable ends as the node that computes it.
#pragma once

#include <map>
#include <optional>

#include "base/expression/expression.h"
#include "fractal/written/graph.h"

namespace mandelreel {

/// A real size of a complex number g: its modulus, its real part, or that part's absolute value. g is a node times
/// `factor`, which is −i to measure the node's imaginary part.
struct Measure {
  enum class Part { real, absolute_real, modulus };

  Part part = Part::real;
  Complex factor{1, 0};
};

/// A comparison of a measure with a positive constant.
struct Limit {
  NodeId measured;
  Measure measure;
  NodeId bound;         ///< The constant.
  double bound_value;   ///< The constant, rounded.
  bool is_squared;      ///< Whether the measure's square is compared.
  bool is_upper;        ///< Whether the comparison holds below the bound.
  bool holds_at_bound;  ///< Whether the comparison holds where the two are equal.

  [[nodiscard]] double radius() const { return is_squared ? std::sqrt(bound_value) : bound_value; }
};

/// One of the conditions that are joined by `and`.
struct Clause {
  NodeId holds;  ///< 1 or 0.
  std::optional<Limit> limit{};
};

/// A node, with what is known of how it was written.
struct Operand {
  Symbol symbol;
  /// The degree as a polynomial in z, as it is written, or −1 if it is not one. Keys of saved work hold this.
  int degree = 0;
  bool is_literal = false;  ///< Whether it is written as a number or a parameter, with at most a sign.
  /// For a constant, the value that doubles give. For any other operand only the imaginary part's sign counts, which is
  /// negative for a real number that has just been negated.
  Complex rounded{};
  /// If the operand's real part is a `measure` of another node, or the square of one, that node.
  std::optional<NodeId> measured{};
  Measure measure{};
  bool is_squared = false;
  std::vector<Clause> clauses{};  ///< Empty unless the operand is a condition, which is their product.

  static Operand literal(Graph& graph, const Point& value);
  [[nodiscard]] bool is_constant() const { return symbol.node().varies == Varies::never; }
};

/// The variables by name. One that is left out is 0.
using NamedOperands = std::map<std::string, Operand>;

/// Runs an expression or statements, and returns the last value. With `rounds_exponents`, a constant exponent that
/// doubles make a whole number is taken to be one, even if it is not written as a number.
Operand run_statements(const Expression& expression, NamedOperands& scope, Graph& graph, bool rounds_exponents);

/// An operand as a condition, which holds where its real part is not 0.
Operand as_condition(const Operand& operand);

}  // namespace mandelreel
