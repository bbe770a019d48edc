#include "fractal/written/exact_program.h"

#include "fractal/written/operations.h"

namespace mandelreel {

ExactProgram::ExactProgram(const Graph& graph, std::span<const NodeId> outputs, std::int64_t bits)
    : graph_(&graph), bits_(bits), values_(graph.size()) {
  for (const NodeId id : graph.closure(outputs)) {
    const Graph::Node& node = graph[id];
    if (node.op == Op::number || node.op == Op::pi) {
      values_[id] = node.op == Op::pi ? BigComplex::pi(bits) : BigComplex(graph.number_at(id), bits);
    } else if (node.varies == Varies::never) {
      evaluate(id);
    } else if (node.op != Op::input && node.op != Op::reference) {
      varying_.push_back(id);
    }
  }
}

void ExactProgram::evaluate(NodeId id) {
  const Graph::Node& node = (*graph_)[id];
  evaluate_exactly(node.op, (*this)[node.x], (*this)[node.y], bits_, values_[id]);
}

void ExactProgram::run() {
  for (const NodeId id : varying_) {
    if (!has_steady_values_ || !(*graph_)[id].is_steady) evaluate(id);
  }
  has_steady_values_ = true;
}

}  // namespace mandelreel
