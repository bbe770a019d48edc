#include "fractal/written/routine.h"

#include <algorithm>
#include <optional>

namespace mandelreel {
namespace {

/// In plain steps of z² + c.
std::size_t cost_of(Op op) {
  switch (op) {
    case Op::reciprocal: return 2;
    case Op::sqrt:
    case Op::opposite_exp:
    case Op::exp_rest: return 6;
    case Op::exp:
    case Op::capped_exp:
    case Op::log:
    case Op::log_offset:
    case Op::log_rest: return 16;
    default: return 1;
  }
}

/// Gives each node an address, and reuses a scratch register once its node has been read for the last time.
class Lowering {
 public:
  Lowering(const Graph& graph, const std::map<NodeId, Address>& inputs, SharedValues& shared, Routine& routine)
      : graph_(graph), shared_(shared), routine_(routine), addresses_(inputs), reads_(graph.size()) {}

  void lower(std::span<const std::pair<NodeId, Address>> outputs) {
    std::vector<NodeId> wanted;
    for (const auto& [node, address] : outputs) ++reads_[wanted.emplace_back(node)];
    std::vector<NodeId> order = graph_.closure(wanted, Varies::by_sample);
    std::erase_if(order, [&](NodeId id) { return graph_[id].op == Op::input; });
    std::stable_partition(order.begin(), order.end(), [&](NodeId id) { return graph_[id].is_steady; });
    for (const NodeId id : order) {
      // A further read, which never comes, keeps a result of the prologue in its register.
      for (const NodeId operand : {graph_[id].x, graph_[id].y})
        reads_[operand] += graph_[operand].is_steady && !graph_[id].is_steady ? 2 : 1;
    }
    std::map<NodeId, NodeId> product_of;
    std::vector<bool> is_fused(graph_.size());
    for (const NodeId id : order) {
      if (const std::optional<NodeId> product = fusable_in(graph_[id])) is_fused[product_of[id] = *product] = true;
    }
    for (const auto& [node, address] : outputs) {
      const bool is_steady = graph_[node].is_steady;
      if (graph_[node].varies == Varies::by_sample && !is_steady && addresses_.try_emplace(node, address).second)
        continue;
      reads_[node] += is_steady ? 1 : 0;
      copies_.emplace_back(node, address);
    }
    for (const NodeId id : order) {
      if (!is_fused[id]) emit(id, product_of.contains(id) ? std::optional(product_of[id]) : std::nullopt);
      if (graph_[id].is_steady) std::tie(routine_.prologue, routine_.cost) = std::pair(routine_.instructions.size(), 0);
    }
    for (const auto& [node, address] : copies_) {
      const Address from = read(node);
      append({Op::copy, address, from, from, from});
    }
  }

 private:
  /// A product that only this sum reads.
  [[nodiscard]] std::optional<NodeId> fusable_in(const Graph::Node& sum) const {
    for (const NodeId term : {sum.y, sum.x}) {
      if (sum.op == Op::add && graph_[term].op == Op::multiply && graph_[term].varies == Varies::by_sample &&
          reads_[term] == 1)
        return term;
    }
    return std::nullopt;
  }

  Address read(NodeId id) {
    if (graph_[id].varies == Varies::by_sample) {
      const Address address = addresses_.at(id);
      if (--reads_[id] == 0 && address.bank == Bank::scratch) free_.push_back(address.index);
      return address;
    }
    const bool is_constant = graph_[id].varies == Varies::never;
    std::vector<NodeId>& bank = is_constant ? shared_.constants : shared_.coefficients;
    const auto index = static_cast<std::uint32_t>(std::ranges::find(bank, id) - bank.begin());
    if (index == bank.size()) bank.push_back(id);
    return {is_constant ? Bank::constants : Bank::coefficients, index};
  }

  void emit(NodeId id, std::optional<NodeId> product) {
    const Graph::Node& node = graph_[id];
    const Graph::Node& main = graph_[product.value_or(id)];
    Instruction made{product ? Op::multiply_add : node.op, {}, read(main.x), read(main.y), {}};
    made.addend = product ? read(*product == node.x ? node.y : node.x) : made.x;
    if (!addresses_.contains(id)) {
      if (free_.empty()) free_.push_back(routine_.scratch_size++);
      addresses_[id] = {Bank::scratch, free_.back()};
      free_.pop_back();
    }
    made.to = addresses_[id];
    append(made);
  }

  void append(const Instruction& instruction) {
    routine_.instructions.push_back(instruction);
    routine_.cost += cost_of(instruction.op);
  }

  const Graph& graph_;
  SharedValues& shared_;
  Routine& routine_;
  std::map<NodeId, Address> addresses_;
  std::vector<int> reads_;  ///< How many more times each node will be read.
  std::vector<std::uint32_t> free_;
  std::vector<std::pair<NodeId, Address>> copies_;
};

}  // namespace

Routine::Routine(const Graph& graph, const std::map<NodeId, Address>& inputs,
                 std::span<const std::pair<NodeId, Address>> outputs, SharedValues& shared) {
  Lowering(graph, inputs, shared, *this).lower(outputs);
}

}  // namespace mandelreel
