#pragma once

#include <span>
#include <vector>

#include "base/numeric/big_complex.h"
#include "fractal/written/graph.h"

namespace mandelreel {

/// Computes some nodes of a formula's graph in multiprecision.
class ExactProgram {
 public:
  /// `graph` must outlive this object. The constants among the `outputs` have their values from here on.
  ExactProgram(const Graph& graph, std::span<const NodeId> outputs, std::int64_t bits);

  /// The value must have at least this program's precision.
  void set(NodeId input, const BigComplex& value) {
    values_[input] = value;
    has_steady_values_ &= !(*graph_)[input].is_steady;
  }
  /// Every input that the outputs depend on must have been set.
  void run();
  /// The value in the last run of an output, or of a node that one is computed from.
  [[nodiscard]] const BigComplex& operator[](NodeId id) const { return values_[source_of(id)]; }

 private:
  /// The node that holds a node's value.
  [[nodiscard]] NodeId source_of(NodeId id) const { return (*graph_)[id].op == Op::reference ? (*graph_)[id].x : id; }
  void evaluate(NodeId id);

  const Graph* graph_;
  std::int64_t bits_;
  std::vector<NodeId> varying_;
  std::vector<BigComplex> values_;
  bool has_steady_values_ = false;  ///< Whether the nodes that depend on c alone are up to date.
};

}  // namespace mandelreel
