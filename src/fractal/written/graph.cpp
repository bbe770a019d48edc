#include "fractal/written/graph.h"

#include <algorithm>
#include <array>
#include <bit>

#include "base/errors.h"

namespace mandelreel {

Graph::Graph() {
  constant(0);
  constant(1);
}

NodeId Graph::emit(Op op, NodeId x, NodeId y) {
  constexpr int greatest_order = 1 << 12;
  // A power that is not whole is computed through a logarithm, and is taken to be at most this.
  constexpr int order_of_logarithm = 16;
  const auto [entry, fresh] = emitted_.try_emplace({op, x, y}, size());
  if (!fresh) return entry->second;
  if (size() == max_nodes)
    throw ValueError("this formula's derivatives take too many operations; write it more simply");
  Node made{.op = op, .x = x, .y = y, .base = size()};
  if (made.has_operands()) {
    const Node& a = nodes_[x];
    const Node& b = nodes_[y];
    made.digest = hashed_with(hashed_with(hashed_with(0, static_cast<std::uint64_t>(op)), a.digest), b.digest);
    made.varies = op == Op::reference ? Varies::by_step : std::max(a.varies, b.varies);
    const bool has_cut = op == Op::log || op == Op::sqrt || op == Op::log_offset || op == Op::log_rest;
    made.is_real = op == Op::real_part || is_stepwise(op) || (a.is_real && b.is_real && !has_cut);
    made.is_discrete = is_stepwise(op) || (a.is_discrete && b.is_discrete);
    made.is_steady = a.is_steady && b.is_steady;
    made.has_pole = made.varies == Varies::by_sample && (op == Op::reciprocal || a.has_pole || b.has_pole);
    made.order = std::min(op == Op::multiply ? a.order + b.order
                          : op == Op::log    ? a.order * order_of_logarithm
                                             : std::max(a.order, b.order),
                          greatest_order);
    if (made.is_discrete) std::tie(made.has_pole, made.order) = std::pair(false, 0);
  } else if (op == Op::input) {
    made.varies = Varies::by_sample;
    made.order = 1;
    made.digest = ++inputs_;
  } else {
    const auto [re, im] = std::bit_cast<std::array<std::uint64_t, 2>>(numbers_[x].narrow());
    made.digest = hashed_with(hashed_with(hashed_with(0, static_cast<std::uint64_t>(op)), re), im);
    made.is_real = op == Op::pi || numbers_[x].im == Decimal();
  }
  nodes_.push_back(made);
  return entry->second;
}

// The order decides the rounding, so it must not depend on which node happened to be made first.
bool Graph::comes_first(NodeId x, NodeId y) const {
  return is_shared(x) != is_shared(y) ? is_shared(x) : nodes_[x].digest < nodes_[y].digest;
}

NodeId Graph::input(InputTraits traits) {
  Node& made = nodes_[emit(Op::input, size(), size())];
  made.is_real = traits.is_real;
  made.is_discrete = traits.is_discrete;
  made.is_steady = traits.is_steady;
  return size() - 1;
}

NodeId Graph::number(const Point& value) {
  const auto place = static_cast<NodeId>(std::ranges::find(numbers_, value) - numbers_.begin());
  if (place == numbers_.size()) numbers_.push_back(value);
  return emit(Op::number, place, place);
}

NodeId Graph::constant(double re, double im) {
  const auto [entry, fresh] = constants_.try_emplace({re, im});
  if (fresh) entry->second = number({Decimal(FloatExp(re)), Decimal(FloatExp(im))});
  return entry->second;
}

NodeId Graph::pi() { return emit(Op::pi, 0, 0); }

NodeId Graph::reference(NodeId x) { return is_shared(x) ? x : emit(Op::reference, x, x); }

NodeId Graph::add(NodeId x, NodeId y) {
  if (x == zero || y == zero) return x == zero ? y : x;
  if (comes_first(y, x)) std::swap(x, y);
  return emit(Op::add, x, y);
}

// A sum with a product can be fused, so a sign goes into a factor that all samples share, where there is one.
NodeId Graph::subtract(NodeId x, NodeId y) {
  const bool has_factor = nodes_[y].op == Op::multiply && is_shared(nodes_[y].x);
  return x == zero || is_shared(y) || has_factor ? add(x, multiply(constant(-1), y)) : emit(Op::subtract, x, y);
}

// NOLINTBEGIN(misc-no-recursion): each call has a smaller exponent, or an earlier node.
NodeId Graph::multiply(NodeId x, NodeId y) {
  if (x == zero || y == zero) return zero;
  if (x == one || y == one) return x == one ? y : x;
  if (comes_first(y, x)) std::swap(x, y);
  const Node a = nodes_[x];
  const Node b = nodes_[y];
  if (is_shared(x) && !is_shared(y) && b.op == Op::multiply && is_shared(b.x)) return multiply(multiply(x, b.x), b.y);
  if (!is_shared(x) && a.base == b.base && a.exponent + b.exponent <= greatest_exponent)
    return power(a.base, a.exponent + b.exponent);
  return emit(Op::multiply, x, y);
}

NodeId Graph::power(NodeId x, int exponent) {
  if (exponent <= 1 || x == zero || x == one) return exponent == 0 ? one : x;
  const Node given = nodes_[x];
  if (given.exponent > 1 && given.exponent * exponent <= greatest_exponent)
    return power(given.base, given.exponent * exponent);
  const NodeId larger = power(x, exponent % 2 == 0 ? exponent / 2 : exponent - 1);
  const NodeId fresh = size();
  const NodeId made = emit(Op::multiply, exponent % 2 == 0 ? larger : x, larger);
  if (made == fresh) std::tie(nodes_[made].base, nodes_[made].exponent) = std::tie(x, exponent);
  return made;
}
// NOLINTEND(misc-no-recursion)

NodeId Graph::binary(Op op, NodeId x, NodeId y) {
  const bool keeps_zero = op == Op::conjugate || op == Op::real_part || op == Op::signed_by || op >= Op::exp_rest;
  if (x == zero && keeps_zero) return zero;
  if (nodes_[x].is_real && (op == Op::conjugate || op == Op::real_part)) return x;
  if (op == Op::masked && (x == zero || y == zero || y == one)) return y == one ? x : zero;
  if (op == Op::is_zero && (x == zero || x == one)) return x == zero ? one : zero;
  return emit(op, x, y);
}

template <class Keeps>
std::vector<NodeId> Graph::closure_of(std::span<const NodeId> outputs, const Keeps& keeps) const {
  std::vector<bool> needed(size());
  for (const NodeId id : outputs) needed[id] = true;
  std::vector<NodeId> found;
  for (NodeId id = size(); id-- > 0;) {
    if (!needed[id] || !keeps(nodes_[id])) continue;
    found.push_back(id);
    if (nodes_[id].has_operands()) needed[nodes_[id].x] = needed[nodes_[id].y] = true;
  }
  std::ranges::reverse(found);
  return found;
}

std::vector<NodeId> Graph::closure(std::span<const NodeId> outputs, Varies least) const {
  return closure_of(outputs, [&](const Node& node) { return node.varies >= least; });
}

std::vector<NodeId> Graph::continuous_closure(std::span<const NodeId> outputs) const {
  return closure_of(outputs, [](const Node& node) { return !node.is_discrete; });
}

}  // namespace mandelreel
