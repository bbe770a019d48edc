#pragma once

#include <array>
#include <memory>
#include <string>

#include "io/image/picture.h"

struct ass_track;

namespace mandelreel {

/// A coverage mask to be filled with one colour: the letters of a line of text, or their outline.
struct GlyphMask {
  Rect rect;
  std::vector<std::uint8_t> coverage;  ///< From 0 to 255 for each pixel of `rect`, row by row.
  Srgb colour;
  double opacity = 1;

  /// Calls `visit(x, y, alpha)` for each pixel in `pixels` that the mask touches. Alpha is coverage times opacity, from
  /// 0 to 1.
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

/// Subtitle scripts in the Advanced SubStation (ASS) format, drawn by libass. Threads may share one object.
class Subtitles {
 public:
  /// Later scripts are drawn over earlier ones. Throws `ValueError` if one is not such a script.
  Subtitles(const std::vector<std::string>& scripts, Size shape);
  explicit Subtitles(const std::string& script) : Subtitles({script}, {}) {}

  /// The text that shows at a time, laid out in an area of a picture. The result does not depend on earlier calls.
  [[nodiscard]] std::vector<GlyphMask> at(double seconds, const Rect& area) const;

  /// The text of all the scripts, concatenated.
  [[nodiscard]] const std::string& script() const { return script_; }
  /// The size of the picture that the scripts were written for.
  [[nodiscard]] Size shape() const { return shape_; }
  [[nodiscard]] int event_count() const;
  /// When each event (a Dialogue line) starts and ends, in seconds.
  [[nodiscard]] std::vector<std::array<double, 2>> event_times() const;

  /// Warnings about the fonts and the letters that the scripts use and this machine lacks.
  [[nodiscard]] std::vector<std::string> missing_fonts() const;

 private:
  struct Free {
    void operator()(ass_track* track) const;
  };

  std::string script_;
  Size shape_;
  std::vector<std::unique_ptr<ass_track, Free>> tracks_;
};

/// The outline colour that makes text of colour `ink` legible on any picture: black, or white if `ink` is dark.
Srgb edge_colour_for(Srgb ink);

/// A colour in ASS markup: &HBBGGRR&.
std::string ass_colour(Srgb colour);

/// ASS markup that shows this text literally.
std::string ass_escaped(std::string_view text);

/// A script's Dialogue line, shown between the times `from` and `to`, in seconds. `markup` must have no line ends.
std::string ass_event(double from, double to, std::string_view markup);

/// A whole script that shows `events`, which are lines from `ass_event`, in white with a dark outline. `units` is the
/// picture's size in the script's units, in which `font_size` and all other lengths are measured.
std::string ass_script(Size units, double font_size, std::string_view events);

}  // namespace mandelreel
