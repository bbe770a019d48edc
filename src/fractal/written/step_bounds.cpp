#include "fractal/written/step_bounds.h"

#include <algorithm>

#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

struct BoundedNode {
  PartsExp value;
  FloatExp size;
  OffsetBound bound;
  bool is_used = false;  ///< False in a branch that the step does not take.
};

/// Bounds every node that varies, with terms above the second order taken at offsets of `most`. Calls `note` with each
/// operation's bound and its operand's.
template <class Note>
void bound_nodes(const Program& program, std::span<BoundedNode> nodes, const FloatExp& most, const Note& note) {
  const auto total = [&](const BoundedNode& node) { return node.bound.gain + node.bound.bend * most; };
  for (const NodeId id : program.varying) {
    const Graph::Node& node = program.graph[id];
    if (node.op == Op::input || !nodes[id].is_used || (node.is_discrete && !is_stepwise(node.op))) continue;
    const BoundedNode& x = nodes[node.x];
    const BoundedNode& y = nodes[node.y];
    const OperationBound bound = rules_of(node.op).bound(
        {x.bound, y.bound, x.value, program.graph[node.x].is_real, x.size, y.size, nodes[id].size, total(x), total(y)});
    note(bound, x.bound);
    nodes[id].bound = bound.result;
  }
}

}  // namespace

FloatExp offset_within(const OffsetBound& bound, const FloatExp& distance) {
  if (distance.mantissa == 0 && bound.gain.is_zero() && bound.bend.is_zero()) return unbounded_offset;
  if (distance.mantissa <= 0) return {};
  const FloatExp half = distance * 0.5;
  const FloatExp squared = bounded_ratio(half, bound.bend);
  // The square root is rounded down to a power of two.
  return std::min(bounded_ratio(half, bound.gain), FloatExp(1, squared.exponent >> 1));
}

StepBounds::StepBounds(const Program& program, const ExactProgram& run, const FloatExp& slope) {
  thread_local std::vector<BoundedNode> nodes;
  nodes.resize(std::max<std::size_t>(nodes.size(), program.graph.size()));
  const auto read = [&](NodeId id) {
    const PartsExp value = run[id].parts();
    nodes[id] = {value,
                 abs(value.whole()),
                 {FloatExp(program.graph[id].op == Op::input && !program.graph[id].is_discrete ? 1 : 0), {}}};
  };
  const auto read_constant = [&](NodeId id) { program.graph[id].varies == Varies::never ? read(id) : void(); };
  for (const NodeId id : program.varying) {
    read(id);
    if (program.graph[id].has_operands()) read_constant(program.graph[id].x), read_constant(program.graph[id].y);
  }
  std::ranges::for_each(program.results, read_constant);
  std::ranges::for_each(program.margins, read_constant);
  for (const NodeId id : program.results) nodes[id].is_used = true;
  for (const NodeId id : program.margins) nodes[id].is_used = true;
  for (std::size_t k = program.varying.size(); k-- > 0;) {
    const NodeId id = program.varying[k];
    const Graph::Node& node = program.graph[id];
    if (!nodes[id].is_used || !node.has_operands()) continue;
    nodes[node.x].is_used |= node.op != Op::masked || !nodes[node.y].size.is_zero();
    nodes[node.y].is_used = true;
  }

  bound_nodes(program, nodes, {}, [](const auto&...) {});
  const FloatExp large = std::max(FloatExp(1), abs(run[program.variables.front()].value())) * plain_offset;
  const FloatExp most = std::min(large, bounded_ratio(slope, nodes[program.results.front()].bound.bend));
  bound_nodes(program, nodes, most, [&](const OperationBound& bound, const OffsetBound& operand) {
    if (bound.to_branch) to_branch = std::min(to_branch, offset_within(operand, *bound.to_branch));
    if (bound.to_fold) to_fold = std::min(to_fold, offset_within(operand, *bound.to_fold));
  });
  for (const NodeId id : program.results) {
    result = {std::max(result.gain, nodes[id].bound.gain), std::max(result.bend, nodes[id].bound.bend)};
    bends.push_back(nodes[id].bound.bend);
  }
  for (const NodeId id : program.margins) to_end = std::min(to_end, offset_within(nodes[id].bound, nodes[id].value.re));
}

}  // namespace mandelreel
