#pragma once

#include <functional>
#include <map>

#include "fractal/written/graph.h"

namespace mandelreel {

/// The derivatives of a graph's nodes, as further nodes. Each is a sum of coefficients times *bases*. A base is the
/// movement of an input, or of the result of an operation that is not analytic. For an analytic formula the
/// coefficients are therefore its partial derivatives, which can be computed apart from the movements.
class Derivatives {
 public:
  /// Where a derivative is taken, and along what.
  struct Direction {
    std::map<NodeId, NodeId> moves;  ///< How far each input moves. One that is left out stays still.
    /// The node that stands for a coefficient. If empty, the coefficient itself.
    std::function<NodeId(NodeId)> value{};
    /// A node whose parts have the same signs as the given one's. If empty, the node itself.
    std::function<NodeId(NodeId)> signs{};
  };

  /// Stands for an input whose movement m moves each sum by about m times one of its terms, as rounding does. Other
  /// operations do not cancel, so their rounding is small beside their results.
  static constexpr NodeId sums = Graph::one;

  /// Differentiates the `outputs` and all that they are computed from. `graph` must outlive this object.
  Derivatives(Graph& graph, std::span<const NodeId> outputs);

  /// How each of `nodes` moves, to first order.
  [[nodiscard]] std::vector<NodeId> along(const Direction& direction, std::span<const NodeId> nodes) const;
  /// The coefficients that `along` may use, apart from those of `sums`.
  [[nodiscard]] std::vector<NodeId> coefficients() const;

 private:
  using Terms = std::map<NodeId, NodeId>;  ///< The coefficient of each base.

  [[nodiscard]] Terms scaled(NodeId node, NodeId factor) const;
  [[nodiscard]] Terms summed(Terms first, const Terms& second) const;
  Terms terms_of(NodeId id);

  Graph& graph_;
  std::vector<Terms> terms_;
  std::vector<NodeId> not_analytic_;
};

}  // namespace mandelreel
