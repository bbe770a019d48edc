#include "io/text/draw_text.h"

#include <fmt/format.h>

namespace mandelreel {

std::vector<GlyphMask> glyph_masks_of(std::string_view text, double x, double baseline, const TextStyle& style) {
  // Shares of a digit's height, in the usual font.
  constexpr double line_height = 1.6;
  constexpr double descent = 0.32;
  const auto reach = static_cast<int>(style.height * static_cast<double>(text.size() + 2) * 1.3);
  const auto room = static_cast<int>(2 * style.height) + 2;
  const Rect area{static_cast<int>(x) - reach, static_cast<int>(baseline) - room, 2 * reach, 2 * room};
  const std::string markup = fmt::format(R"({{\an{}\q2\pos({:.2f},{:.2f}){}}}{})", style.ends_at_x ? 3 : 1, x - area.x,
                                         baseline + descent * style.height - area.y,
                                         !style.edged   ? "\\bord0"
                                         : style.narrow ? R"(\b1\fscx76)"
                                                        : R"(\b1\fscx92)",
                                         ass_escaped(text));
  std::vector<GlyphMask> masks =
      Subtitles(ass_script({area.width, area.height}, line_height * style.height, ass_event(0, 1, markup))).at(0, area);
  for (GlyphMask& mask : masks) mask.colour = mix(edge_colour_for(style.colour), style.colour, mask.colour.x);
  return masks;
}

void draw_text(Picture& picture, std::string_view text, double x, double baseline, const TextStyle& style) {
  for (const GlyphMask& mask : glyph_masks_of(text, x, baseline, style)) {
    mask.cover({0, picture.top, picture.size.width, picture.size.height}, [&](int column, int row, double share) {
      picture.set(column, row, mix(picture.get(column, row), mask.colour, share));
    });
  }
}

}  // namespace mandelreel
