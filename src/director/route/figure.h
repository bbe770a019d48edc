#pragma once

#include <vector>

#include "director/common/chance.h"
#include "director/route/route.h"
#include "fractal/search/nucleus.h"

namespace mandelreel {

/// An embedded Julia set, or a morph of one, as the nuclei that it is strung on. They say where to go next, how deep
/// that leads and how to frame the result, with no picture drawn. docs/how-it-works.md has the method.
class Figure {
 public:
  struct Node {
    Complex at;        ///< From the centre, in units of the figure.
    double reach = 0;  ///< How far its own part of the figure extends, in the same units.
    double depth = 0;  ///< Doublings to its small copy of the set.
  };

  /// The embedded Julia set around a nucleus that lies on the filaments of `host`.
  static Figure around(const Nucleus& nucleus, const Nucleus& host);

  /// One that was found in a picture, with `unit` as the plane's offset for 1.
  Figure(std::vector<Node> nodes, const ComplexExp& unit, int power);

  /// Where to go for the `index`th of a shape's `count` morphs.
  [[nodiscard]] Node pick(MoveKind shape, int index, int count, Chance& chance) const;
  /// The figure around the nucleus at `picked`, whose copy has this size.
  [[nodiscard]] Figure morphed(const Node& picked, const ComplexExp& size) const;

  [[nodiscard]] ComplexExp offset_of(const Node& node) const { return unit_ * ComplexExp(node.at); }
  [[nodiscard]] FloatExp reach_of(const Node& node) const { return abs(unit_) * node.reach; }
  [[nodiscard]] FloatExp radius() const { return abs(unit_) * radius_; }

  struct Fit {
    double direction;  ///< Of its length in the plane, in degrees.
    FloatExp height;   ///< Of the picture's short side, with the figure along its long one.
  };
  /// `aspect` is the picture's long side over its short one.
  [[nodiscard]] Fit fit(double aspect) const;

 private:
  [[nodiscard]] Node tip() const;
  /// The node at the narrowest place between two distances from the centre, as shares of the radius.
  [[nodiscard]] Node neck(double nearest, double furthest) const;

  std::vector<Node> nodes_;
  ComplexExp unit_;

  int power_;
  double radius_ = 0;
};

}  // namespace mandelreel
