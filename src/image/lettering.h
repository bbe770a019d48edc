#pragma once

#include <string_view>

#include "image/picture.h"

namespace mandelreel {

struct Lettering {
  double height = 12;  ///< Of a digit, in pixels.
  Srgb colour{1, 1, 1};

  bool halo = false;  ///< A dark edge, for text over a picture.
};

/// Draws text in a built-in stroke font, from its left end on the baseline, clipped to the picture.
/// It has digits, small letters and `.:-`; `*` is a times sign, and `^` raises all that follows.
void draw_text(Picture& picture, std::string_view text, double x, double baseline, const Lettering& style);

double text_width(std::string_view text, double height);

}  // namespace mandelreel
