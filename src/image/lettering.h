#pragma once

#include <functional>
#include <string_view>

#include "image/picture.h"
#include "numeric/complex.h"

namespace mandelreel {

/// How much of a pixel a letter covers, and the dark edge that text needs over a picture.
struct Coverage {
  double ink = 0;
  double halo = 0;
};

/// A line of text in a built-in stroke font. It has digits, small letters and `.:-`; `*` is a times
/// sign, and `^` raises all that follows.
class Strokes {
 public:
  struct Segment {
    Complex from;
    Complex to;

    [[nodiscard]] double distance(Complex point) const;
  };

  /// From its left end on the baseline, with digits `height` pixels high.
  Strokes(std::string_view text, double x, double baseline, double height);

  /// Visits those of some pixels that it touches.
  void cover(const Rect& pixels, const std::function<void(int x, int y, const Coverage&)>& visit) const;

 private:
  std::vector<Segment> segments_;
  double radius_;
  double reach_;  ///< Of the halo.
  Rect bounds_;
};

struct Lettering {
  double height = 12;  ///< Of a digit, in pixels.
  Srgb colour{1, 1, 1};
};

/// Draws `Strokes` with no halo, clipped to the picture.
void draw_text(Picture& picture, std::string_view text, double x, double baseline, const Lettering& style);

double text_width(std::string_view text, double height);

}  // namespace mandelreel
