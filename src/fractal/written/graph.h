// A formula that the user typed, as a graph of operations on complex numbers. Its derivatives and its perturbation are
// further nodes of the same graph, so equal parts of them are computed once.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "base/numeric/decimal.h"

namespace mandelreel {

/// What a node computes from its operands x and y. operations.cpp has the rules of those from `add` to `sqrt`.
enum class Op : std::uint8_t {
  input,
  number,
  pi,
  reference,  ///< The value that x has on the reference orbit.

  add,
  subtract,
  multiply,
  reciprocal,
  conjugate,
  real_part,
  fold,     ///< The absolute value of each part.
  masked,   ///< x where y is not 0, and elsewhere 0, even if x is not finite.
  below,    ///< 1 if the real part of x is below 0, and else 0.
  at_most,  ///< 1 if the real part of x is at most 0, and else 0.
  is_zero,  ///< 1 if x is 0, and else 0.
  floor,    ///< The real part of x, rounded down.
  nonzero,  ///< x, with 0 replaced by a number too small to matter, so that powers of 0 are defined.
  exp,
  /// e^x, given y = e^−x. Where x is imaginary it is exactly y's conjugate, so the sine of a real number is real.
  opposite_exp,
  capped_exp,  ///< e^x with the real part of x limited, so that the result is vast but finite.
  log,         ///< The principal value, whose branch cut is the negative real axis.
  sqrt,        ///< The principal value, with the same cut.

  // These occur only in derivatives and perturbation.
  signed_by,   ///< x with the sign of each part changed where that part of y is below 0.
  cut_side,    ///< 0 if the real part of x is not negative, and otherwise −1 below the real axis and 1 elsewhere.
  beside,      ///< x + y, accurate in each part that is not far larger than y. The others keep only their signs.
  crossing,    ///< Twice the absolute value of each part of x whose sign differs from that part's of y, and else 0.
  exp_rest,    ///< e^x − 1 − x.
  log_offset,  ///< log(y (1 + x)) − log y.
  log_rest,    ///< `log_offset` − x.

  // These occur only in a `Routine`.
  multiply_add,
  copy
};

/// Whether an operation's result is constant but for jumps. The places where it jumps are *seams*.
constexpr bool is_stepwise(Op op) { return op >= Op::below && op <= Op::floor; }

/// How often a node's value changes.
enum class Varies : std::uint8_t { never, by_step, by_sample };

/// A node's index in its graph. Operands come before the nodes that use them.
using NodeId = std::uint32_t;

/// A hash of a hash and a further value, by the finaliser of SplitMix64.
constexpr std::uint64_t hashed_with(std::uint64_t hash, std::uint64_t value) {
  hash = hash * 0x9e3779b97f4a7c15U + value + 1;
  hash = (hash ^ hash >> 30U) * 0xbf58476d1ce4e5b9U;
  hash = (hash ^ hash >> 27U) * 0x94d049bb133111ebU;
  return hash ^ hash >> 31U;
}

/// Each function that makes a node returns an existing one if that has the same value by simple algebra.
class Graph {
 public:
  struct Node {
    Op op{};
    NodeId x = 0;  ///< For `Op::number`, an index into the graph's numbers.
    NodeId y = 0;  ///< Equals `x` in an operation of one operand.
    Varies varies = Varies::never;
    bool is_real = false;     ///< Whether the imaginary part is always 0.
    bool is_discrete = true;  ///< Whether the value is the same for all samples between seams.
    bool is_steady = true;    ///< Whether the value is the same at every step of an orbit, as c is.
    bool has_pole = false;    ///< Whether a varying value is divided by on the way to this one.
    int order = 0;            ///< The greatest power to which the node may raise an input.
    NodeId base = 0;          ///< The node equals `base` to the power `exponent`.
    int exponent = 1;
    std::uint64_t digest = 0;  ///< A hash of what the node computes.

    [[nodiscard]] bool has_operands() const { return op > Op::pi; }
  };

  static constexpr NodeId zero = 0;
  static constexpr NodeId one = 1;
  static constexpr NodeId max_nodes = 200'000;    ///< Making more throws `ValueError`.
  static constexpr int greatest_exponent = 1024;  ///< The limit of `power`.

  Graph();

  /// What is known of an input's values. The members mean the same as in `Node`.
  struct InputTraits {
    bool is_real;
    bool is_discrete;
    bool is_steady;

    friend bool operator==(const InputTraits&, const InputTraits&) = default;
  };

  NodeId input(InputTraits traits = {});
  NodeId number(const Point& value);
  NodeId constant(double re, double im = 0);
  NodeId pi();
  NodeId reference(NodeId x);
  NodeId add(NodeId x, NodeId y);
  NodeId subtract(NodeId x, NodeId y);
  NodeId multiply(NodeId x, NodeId y);
  /// A chain of products. `exponent` is from 0 to `greatest_exponent`.
  NodeId power(NodeId x, int exponent);
  NodeId unary(Op op, NodeId x) { return binary(op, x, x); }
  /// For the operations that have no function of their own above.
  NodeId binary(Op op, NodeId x, NodeId y);

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  [[nodiscard]] const Point& number_at(NodeId id) const { return numbers_[nodes_[id].x]; }
  /// The `outputs` and the nodes that they are computed from, in order. Nodes that vary less than `least` are left out,
  /// with all that lies behind them.
  [[nodiscard]] std::vector<NodeId> closure(std::span<const NodeId> outputs, Varies least = Varies::never) const;
  /// The same without discrete nodes: all that moves the `outputs` between seams.
  [[nodiscard]] std::vector<NodeId> continuous_closure(std::span<const NodeId> outputs) const;

 private:
  template <class Keeps>
  [[nodiscard]] std::vector<NodeId> closure_of(std::span<const NodeId> outputs, const Keeps& keeps) const;
  NodeId emit(Op op, NodeId x, NodeId y);
  [[nodiscard]] bool is_shared(NodeId id) const { return nodes_[id].varies != Varies::by_sample; }

  /// Whether x comes before y among the operands of a sum or a product. A value that all samples share does.
  [[nodiscard]] bool comes_first(NodeId x, NodeId y) const;

  std::uint64_t inputs_ = 0;
  std::vector<Node> nodes_;
  std::vector<Point> numbers_;
  std::map<std::tuple<Op, NodeId, NodeId>, NodeId> emitted_;
  std::map<std::pair<double, double>, NodeId> constants_;
};

/// A node with its graph, so that rules can be written as formulas.
struct Symbol {
  Graph* graph = nullptr;
  NodeId id = Graph::zero;

  [[nodiscard]] Symbol other(NodeId node) const { return {graph, node}; }
  [[nodiscard]] Symbol constant(double re, double im = 0) const { return other(graph->constant(re, im)); }
  [[nodiscard]] Symbol on_reference() const { return other(graph->reference(id)); }
  [[nodiscard]] const Graph::Node& node() const { return (*graph)[id]; }

  friend Symbol operator+(Symbol a, Symbol b) { return a.other(a.graph->add(a.id, b.id)); }
  friend Symbol operator-(Symbol a, Symbol b) { return a.other(a.graph->subtract(a.id, b.id)); }
  friend Symbol operator*(Symbol a, Symbol b) { return a.other(a.graph->multiply(a.id, b.id)); }
};

inline Symbol applied(Op op, Symbol x) { return x.other(x.graph->unary(op, x.id)); }
inline Symbol applied(Op op, Symbol x, Symbol y) { return x.other(x.graph->binary(op, x.id, y.id)); }
inline Symbol imaginary_part(Symbol x) { return applied(Op::real_part, x.constant(0, -1) * x); }
/// Of a condition, which is 1 or 0.
inline Symbol negated(Symbol x) { return applied(Op::is_zero, x); }
inline Symbol chosen(Symbol condition, Symbol x, Symbol otherwise) {
  return x.id == otherwise.id ? x
                              : applied(Op::masked, x, condition) + applied(Op::masked, otherwise, negated(condition));
}
inline Symbol squared_modulus(Symbol x) { return applied(Op::real_part, x * applied(Op::conjugate, x)); }

}  // namespace mandelreel
