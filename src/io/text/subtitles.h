#pragma once

#include <array>
#include <memory>
#include <string>

#include "io/image/picture.h"

struct ass_track;

namespace mandelreel {

/// One colour through a mask: the letters of a line, or their edge.
struct GlyphMask {
  Rect rect;
  std::vector<std::uint8_t> coverage;
  Srgb colour;
  double opacity = 1;

  /// Visits those of some pixels that it touches, with how much of each it covers.
  template <class Visit>
  void cover(const Rect& pixels, const Visit& visit) const {
    const Rect part = intersection(pixels, rect);
    for (int y = part.y; y < part.bottom(); ++y) {
      for (int x = part.x; x < part.right(); ++x) {
        if (const int level = coverage[(y - rect.y) * rect.width + x - rect.x]; level > 0)
          visit(x, y, level * opacity / 255);
      }
    }
  }
};

/// Scripts in the Advanced SubStation format, drawn by libass. Threads may share it.
class Subtitles {
 public:
  /// Later scripts are drawn over earlier ones. Throws `ValueError` if one is not such a script.
  Subtitles(const std::vector<std::string>& scripts, Size shape);
  explicit Subtitles(const std::string& script) : Subtitles({script}, {}) {}

  /// What shows at a time, laid out in an area of a picture. It does not depend on what was asked for before.
  [[nodiscard]] std::vector<GlyphMask> at(double seconds, const Rect& area) const;

  /// All of them, one after another.
  [[nodiscard]] const std::string& script() const { return script_; }
  /// That of the picture which they were written for.
  [[nodiscard]] Size shape() const { return shape_; }
  [[nodiscard]] int event_count() const;
  /// When each starts and ends, in seconds.
  [[nodiscard]] std::vector<std::array<double, 2>> event_times() const;

  /// Names the fonts that it asks for, and the letters, that this machine lacks.
  [[nodiscard]] std::vector<std::string> missing_fonts() const;

 private:
  struct Free {
    void operator()(ass_track* track) const;
  };

  std::string script_;
  Size shape_;
  std::vector<std::unique_ptr<ass_track, Free>> tracks_;
};

/// What sets a colour off from any picture: black, or white if the colour is dark.
Srgb edge_colour_for(Srgb ink);

/// A colour as markup spells it.
std::string ass_colour(Srgb colour);

/// Markup that shows this text as it is.
std::string ass_escaped(std::string_view text);

/// A line of a script. `markup` has no line ends.
std::string ass_event(double from, double to, std::string_view markup);

/// A script of such lines, in white with a dark edge, whose lengths are in units of which a picture has `units`.
std::string ass_script(Size units, double font_size, std::string_view events);

}  // namespace mandelreel
