#pragma once

#include <optional>
#include <vector>

#include "base/numeric/complex.h"
#include "io/image/picture.h"

namespace mandelreel {

/// A rectangle of the picture, in pixels that need not be whole.
struct Box {
  Complex middle;
  Complex half;  ///< Half the width and half the height.

  static Box of(const Rect& rect) {
    return {{rect.x + rect.width / 2.0, rect.y + rect.height / 2.0}, {rect.width / 2.0, rect.height / 2.0}};
  }
  /// The horizontal and vertical gaps to another box, in pixels. Both are below 0 if the boxes overlap.
  [[nodiscard]] Complex gap_to(const Box& other) const {
    return {std::abs(middle.re - other.middle.re) - half.re - other.half.re,
            std::abs(middle.im - other.middle.im) - half.im - other.half.im};
  }
};

/// Positions the labels of annotations so that they cover no *obstacle*, a box that must stay visible. A position does
/// not depend on earlier frames, and moves smoothly as the labelled point and the obstacles do, except when it must
/// switch to the other side of an obstacle.
class LabelLayout {
 public:
  explicit LabelLayout(Size picture) : picture_(picture) {}

  /// Adds an obstacle. One that has nearly faded out counts for less.
  void avoid(const Box& box, double opacity = 1) { obstacles_.push_back({box, opacity}); }

  /// Moves a box into the picture, and then up or down by the least that keeps `margin` pixels clear round it. Returns
  /// nothing if there is no room.
  [[nodiscard]] std::optional<Box> place(Box wanted, double margin) const;

  /// An opacity for text that cannot move: 1 while the box has `margin` pixels clear round it, falling to 0 where it
  /// touches an obstacle or the picture's edge.
  [[nodiscard]] double clearness(const Box& box, double margin) const;

 private:
  struct Obstacle {
    Box box;
    double opacity;
  };

  Size picture_;
  std::vector<Obstacle> obstacles_;
};

}  // namespace mandelreel
