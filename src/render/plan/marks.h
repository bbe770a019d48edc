#pragma once

#include <memory>
#include <string>

#include "io/image/shapes.h"
#include "render/image/sprite.h"

namespace mandelreel {

/// A frame's annotations, placed in its picture. Lengths are in pixels.
struct Marks {
  struct Stroke {
    Shapes shapes;
    Srgb colour;
    double opacity = 1;
  };

  /// An inset or an image.
  struct Panel {
    Rect rect;
    double opacity = 1;
    std::function<std::shared_ptr<const Sprite>()> sprite;  ///< It may use all threads.
    std::vector<Stroke> strokes;                            ///< Drawn over it.
  };

  struct Text {
    std::string text;
    Complex point;  ///< That it speaks of.
    double height = 0;
    Srgb colour;
    double opacity = 1;
    Complex side{};  ///< For the number at a tick: the direction in which it stands from its point.
  };

  double edge = 1;  ///< The width of the dark or light edge round strokes.
  std::vector<Stroke> strokes;
  std::vector<Panel> panels;
  std::vector<Text> labels;
  std::vector<Text> numbers;
};

/// Rises smoothly from 0 at `low` to 1 at `high`.
inline double ramp(double low, double high, double x) {
  const double share = std::clamp((x - low) / (high - low), 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

}  // namespace mandelreel
