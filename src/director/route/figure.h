#pragma once

#include <vector>

#include "director/common/chance.h"
#include "director/route/outline.h"
#include "director/route/route.h"
#include "fractal/search/nucleus.h"

namespace mandelreel {

/// An embedded Julia set, or a morph of one, represented by a list of the nuclei in it. A morph is the figure that
/// appears, repeated `power` times, on the way down to one of those nuclei. The list predicts where to go next, how
/// deep that leads and how to frame the result, with no picture drawn. docs/how-routes.md has the method.
class Figure {
 public:
  /// One nucleus of the figure.
  struct Node {
    Complex at;        ///< The offset from the figure's centre, in multiples of the figure's `unit`.
    double reach = 0;  ///< The radius of this node's own part of the figure, in multiples of `unit`.
    double depth = 0;  ///< The zoom of this node's minibrot, in doublings, or −∞ if unknown.
  };

  /// The embedded Julia set around a nucleus that lies on the filaments of `host`.
  static Figure around(const Nucleus& nucleus, const Nucleus& host);

  /// A figure of given nodes, such as those found in a picture. `unit` is the offset in the plane for which `at` is 1.
  Figure(std::vector<Node> nodes, const ComplexExp& unit, int power);

  /// The node to zoom in on for morph number `index`, from 0, of the `count` that make `shape`.
  [[nodiscard]] Node pick(MoveKind shape, int index, int count, Chance& chance) const;
  /// The figure that appears around the nucleus at `picked`. `size` is the `Nucleus::size` of its minibrot.
  [[nodiscard]] Figure morphed(const Node& picked, const ComplexExp& size) const;

  /// A prominent node at about `distance` from the point at `offset`. Both are in units of the plane.
  [[nodiscard]] Node node_away_from(const ComplexExp& offset, const FloatExp& distance) const;

  /// `offset_of`, `reach_of` and `radius` are in units of the complex plane.
  [[nodiscard]] ComplexExp offset_of(const Node& node) const { return unit_ * ComplexExp(node.at); }
  [[nodiscard]] FloatExp reach_of(const Node& node) const { return abs(unit_) * node.reach; }
  [[nodiscard]] FloatExp radius() const { return abs(unit_) * radius_; }

  struct Fit {
    double direction;  ///< The direction of the figure's length in the plane, in degrees.
    FloatExp height;   ///< The picture's short side in units of the plane, with the figure along its long side.
  };
  /// The tightest framing of the figure, with a margin. `aspect` is the picture's long side over its short one.
  [[nodiscard]] Fit fit(double aspect) const;

 private:
  /// A prominent node about as far from the centre as any.
  [[nodiscard]] Node tip() const;
  /// The node at the narrowest place between two distances from the centre, as shares of the radius.
  [[nodiscard]] Node neck(double nearest, double furthest) const;

  /// Of several nodes, the one whose morph has the most of `shape`, and is least like the figures before.
  [[nodiscard]] Node best_for(MoveKind shape, Chance& chance) const;
  /// The outline of the morph at a node.
  [[nodiscard]] Outline outline_at(const Node& picked) const;

  std::vector<Node> nodes_;
  std::vector<Outline> outlines_;  ///< Those of the morphs that led here, of which this figure is the last.
  ComplexExp unit_;
  int power_;
  double radius_ = 0;
};

}  // namespace mandelreel
