#pragma once

#include <memory>
#include <string>

#include "io/image/shapes.h"
#include "render/image/sprite.h"

namespace mandelreel {

/// A frame's annotations, placed in its picture and ready for `with_marks` to draw. Lengths are in pixels.
struct Marks {
  struct Stroke {
    /// Lines and discs of one colour.
    Shapes shapes;
    Srgb colour;
    double opacity = 1;
  };

  /// A small picture over the frame: an image file, or an *inset*, which is a second view of a fractal.
  struct Panel {
    Rect rect;
    double opacity = 1;
    /// Makes the panel's picture. The call may use all threads.
    std::function<std::shared_ptr<const Sprite>()> sprite;
    std::vector<Stroke> strokes;  ///< The strokes drawn over the panel.
  };

  struct Text {
    std::string text;
    Complex point;      ///< The point that the text refers to.
    double height = 0;  ///< The height of a digit.
    Srgb colour;
    double opacity = 1;
    Complex side{};  ///< For a tick's number: the direction from its point to the text.
  };

  double edge = 1;  ///< The width of the dark or light edge round strokes.
  std::vector<Stroke> strokes;
  std::vector<Panel> panels;
  std::vector<Text> labels;
  std::vector<Text> numbers;  ///< The numbers at the axes' ticks.
};

/// Smoothstep: rises smoothly from 0 at `low` to 1 at `high`.
inline double ramp(double low, double high, double x) {
  const double share = std::clamp((x - low) / (high - low), 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

}  // namespace mandelreel
