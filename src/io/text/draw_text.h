#pragma once

#include "io/text/subtitles.h"

namespace mandelreel {

struct TextStyle {
  double height = 12;  ///< Of a digit, in pixels.
  Srgb colour{1, 1, 1};
  bool ends_at_x = false;
  bool edged = false;  ///< Bold, with the edge that text needs over a picture,
  bool narrow = true;  ///< and then narrow too.
};

/// One line of plain text, from a point on its baseline.
std::vector<GlyphMask> glyph_masks_of(std::string_view text, double x, double baseline, const TextStyle& style);

/// Draws it, clipped to the picture.
void draw_text(Picture& picture, std::string_view text, double x, double baseline, const TextStyle& style);

}  // namespace mandelreel
