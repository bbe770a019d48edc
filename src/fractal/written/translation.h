#pragma once

#include "fractal/formula/formula.h"
#include "fractal/written/graph.h"

namespace mandelreel {

/// The most nodes to which one expression may come.
constexpr std::size_t max_operations = 600;

/// The nodes that an expression's names stand for.
struct NamedInputs {
  NodeId z;
  NodeId c;
  NodeId previous;
};

struct Translation {
  NodeId value = Graph::zero;
  /// The value's degree as a polynomial in z, as it is written, or −1 if it is not one. Keys of saved work hold this.
  int degree = 0;
};

/// Adds an expression that the user typed to a graph, with the formula's parameters as numbers. Throws `ValueError` if
/// it comes to more than `max_operations`.
Translation translate(const Expression& expression, const Written& written, const NamedInputs& inputs, Graph& graph);

}  // namespace mandelreel
