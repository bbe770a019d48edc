#include "fractal/written/seams.h"

#include <algorithm>

namespace mandelreel {
namespace {

bool is_logic(Op op) {
  return op == Op::add || op == Op::subtract || op == Op::multiply || op == Op::real_part ||
         (op >= Op::masked && op <= Op::is_zero);
}

/// For each node, a condition that holds where its value is used.
class Guards {
 public:
  explicit Guards(Graph& graph) : graph_(graph), guards_(graph.size(), Graph::zero) {}

  [[nodiscard]] NodeId operator[](NodeId id) const { return guards_[id]; }

  void use(NodeId id, NodeId where = Graph::one) {
    NodeId& guard = guards_[id];
    if (guard == Graph::zero || guard == where || where == Graph::one) {
      guard = where;
    } else if (guard != Graph::one) {
      guard = negated(negated({&graph_, graph_.add(guard, where)})).id;
    }
  }

  /// Call this for each node after all that use it.
  void use_operands_of(NodeId id) {
    const Graph::Node node = graph_[id];
    if (guards_[id] == Graph::zero || !node.has_operands()) return;
    use(node.x, node.op == Op::masked ? graph_.multiply(guards_[id], node.y) : guards_[id]);
    if (node.y != node.x || node.op == Op::masked) use(node.y, guards_[id]);
  }

 private:
  Graph& graph_;
  std::vector<NodeId> guards_;
};

}  // namespace

Seams::Seams(Program& program) {
  Graph& graph = program.graph;
  Guards guards(graph);
  for (const NodeId id : program.results) guards.use(id);
  for (const NodeId id : std::span(program.margins).first(2)) guards.use(id);
  std::vector<bool> leads_to_margin(graph.size());
  leads_to_margin[program.margins[2]] = true;
  for (const NodeId id : std::vector(program.varying.rbegin(), program.varying.rend())) {
    const Graph::Node node = graph[id];
    if (leads_to_margin[id] && node.is_discrete && is_logic(node.op)) {
      ending.push_back(id);
      leads_to_margin[node.x] = leads_to_margin[node.y] = true;
    } else if (leads_to_margin[id]) {
      guards.use(id);
    }
    guards.use_operands_of(id);
    if (guards[id] == Graph::zero || !node.has_operands() || graph[node.x].is_discrete) continue;
    if (node.op == Op::floor) {
      const Symbol fraction = Symbol{&graph, node.x} - Symbol{&graph, id};
      for (const Symbol gap : {fraction, fraction - fraction.constant(1)})
        all.push_back({applied(Op::below, gap).id, guards[id]});
    } else if (is_stepwise(node.op)) {
      all.push_back({id, guards[id]});
    } else if ((node.op == Op::log || node.op == Op::sqrt) && !graph[node.x].is_real) {
      cuts.push_back({node.x, guards[id]});
    }
  }
  std::ranges::reverse(ending);
}

}  // namespace mandelreel
