#pragma once

#include "io/text/subtitles.h"

namespace mandelreel {

struct TextStyle {
  double height = 12;  ///< The height of a digit, in pixels.
  Srgb colour{1, 1, 1};
  bool ends_at_x = false;  ///< Whether the text is right-aligned at x, instead of starting there.
  bool edged = false;      ///< Whether the text is bold and outlined, to be legible over a picture.
  bool narrow = true;      ///< Whether edged text is condensed to 76% of the font's width, instead of 92%.
};

/// Rasterises one line of plain text. `x` and `baseline` are in pixels from the picture's top left corner.
std::vector<GlyphMask> glyph_masks_of(std::string_view text, double x, double baseline, const TextStyle& style);

/// Draws one line of plain text, placed as by `glyph_masks_of` and clipped to the picture.
void draw_text(Picture& picture, std::string_view text, double x, double baseline, const TextStyle& style);

}  // namespace mandelreel
