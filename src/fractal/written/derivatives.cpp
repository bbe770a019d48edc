#include "fractal/written/derivatives.h"

#include <algorithm>

#include "fractal/written/operations.h"

namespace mandelreel {

Derivatives::Derivatives(Graph& graph, std::span<const NodeId> outputs) : graph_(graph), terms_(graph.size()) {
  for (const NodeId id : graph.continuous_closure(outputs)) terms_[id] = terms_of(id);
}

Derivatives::Terms Derivatives::scaled(NodeId node, NodeId factor) const {
  Terms terms = terms_[node];
  for (auto& [base, coefficient] : terms) coefficient = graph_.multiply(factor, coefficient);
  return terms;
}

Derivatives::Terms Derivatives::summed(Terms first, const Terms& second) const {
  for (const auto& [base, coefficient] : second) first[base] = graph_.add(first[base], coefficient);
  return first;
}

Derivatives::Terms Derivatives::terms_of(NodeId id) {
  const Graph::Node node = graph_[id];
  if (node.op == Op::input) return {{id, Graph::one}};
  if (node.op == Op::add || node.op == Op::subtract) {
    // Each sum's error has a direction of its own, so that they do not cancel each other.
    const Complex direction = turn(static_cast<double>(node.digest % 360));
    const Terms rounding{
        {sums,
         graph_.multiply(graph_.constant(std::round(direction.re * 8) / 8, std::round(direction.im * 8) / 8), node.x)}};
    return summed(summed(terms_[node.x], node.op == Op::add ? terms_[node.y] : scaled(node.y, graph_.constant(-1))),
                  rounding);
  }
  if (node.op == Op::masked) {
    Terms terms = terms_[node.x];
    for (auto& [base, coefficient] : terms) coefficient = graph_.binary(Op::masked, coefficient, node.y);
    return terms;
  }
  if (node.exponent > 1) {
    const NodeId lower = graph_.power(node.base, node.exponent - 1);
    return scaled(node.base, graph_.multiply(graph_.constant(node.exponent), lower));
  }
  for (const auto& [dividend, inverse] : {std::pair{node.x, node.y}, {node.y, node.x}}) {
    // The quotient rule: (u / v)′ = (u′ − v′ u / v) / v.
    if (node.op != Op::multiply || graph_[inverse].op != Op::reciprocal || terms_[inverse].empty()) continue;
    Terms terms = scaled(graph_[inverse].x, graph_.constant(-1));
    for (auto& [base, coefficient] : terms) coefficient = graph_.multiply(coefficient, id);
    terms = summed(std::move(terms), terms_[dividend]);
    for (auto& [base, coefficient] : terms) coefficient = graph_.multiply(inverse, coefficient);
    return terms;
  }
  if (node.op == Op::multiply) return summed(scaled(node.x, node.y), scaled(node.y, node.x));
  if (const auto slope = rules_of(node.op).slope) return scaled(node.x, slope({&graph_, node.x}, {&graph_, id}).id);
  not_analytic_.push_back(id);
  return {{id, Graph::one}};
}

std::vector<NodeId> Derivatives::along(const Direction& direction, std::span<const NodeId> nodes) const {
  std::map<NodeId, NodeId> moves = direction.moves;
  const auto move_of = [&](NodeId node) {
    NodeId sum = Graph::zero;
    // Backwards, c comes before z. Its coefficient is usually 1, and then every product can be fused with a sum.
    std::for_each(terms_[node].rbegin(), terms_[node].rend(), [&](const auto& term) {
      const auto& [base, coefficient] = term;
      if (moves[base] != Graph::zero)
        sum =
            graph_.add(sum, graph_.multiply(direction.value ? direction.value(coefficient) : coefficient, moves[base]));
    });
    return sum;
  };
  for (const NodeId id : not_analytic_) {
    const NodeId operand = graph_[id].x;
    const NodeId signs = direction.signs ? direction.signs(operand) : operand;
    moves[id] = rules_of(graph_[id].op).tangent({&graph_, move_of(operand)}, {&graph_, signs}).id;
  }
  std::vector<NodeId> made;
  for (const NodeId node : nodes) made.push_back(move_of(node));
  return made;
}

std::vector<NodeId> Derivatives::coefficients() const {
  std::vector<NodeId> all;
  for (const Terms& terms : terms_) {
    for (const auto& [base, coefficient] : terms) base != sums ? all.push_back(coefficient) : void();
  }
  return all;
}

}  // namespace mandelreel
