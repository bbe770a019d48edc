#pragma once

#include "render/plan/marks.h"
#include "render/source/image_source.h"

namespace mandelreel {

/// How the picture moves in one frame: about its middle, a point p goes to p × e^spin + shift.
/// Points are in pixels, with y down.
struct Motion {
  Complex spin;  ///< The real part is the natural log of the magnification, and the imaginary part is in radians.
  Complex shift;
  /// The camera's tilt, in degrees. `spin` and `shift` then move the level ground, as the untilted camera would see it.
  double tilt = 0;
  double bank = 0;  ///< The camera's bank, in degrees.

  /// How far the fastest corner moves, in pixels, at most.
  [[nodiscard]] double length(Size size) const {
    return abs(spin) * std::hypot(size.width, size.height) / 2 + abs(shift);
  }
};

/// The text that is drawn over a picture.
struct TextOverlay {
  std::string label;  ///< The zoom or scale as text. May be empty.
  std::shared_ptr<const Subtitles> captions;
  /// The time into the whole video, by which captions are timed. `Moment::time` is the shot's own time instead, and
  /// runs backwards in the second half of a loop that bounces.
  double seconds = 0;
  Rect area;  ///< The pixels within which text is laid out.
};

/// Everything that one picture is made from. A shot plan or film plan makes it, and `FrameRenderer` draws it.
struct FrameSpec {
  Moment moment;  ///< The view, formula and colouring at the picture's instant.
  Size size;
  std::shared_ptr<const ImageSource> source;
  Motion blur;      ///< The motion while the shutter is open.
  double gain = 1;  ///< The factor on gamma-encoded values, which is below 1 during a fade.
  TextOverlay text;
  bool hdr = false;    ///< Whether light may be brighter than white.
  bool wraps = false;  ///< Whether the left and right edges join, as in a 360° film.
  /// Whether 8-bit output is dithered. False when antialiasing is off, since such a picture is for comparing with other
  /// programs' pictures, level for level.
  bool dithered = false;
  std::shared_ptr<const Marks> marks{};  ///< Null if no annotation shows.
  /// Set if the picture has alpha. The *matte* is the same picture as a grey of 1 minus the alpha.
  std::shared_ptr<const FrameSpec> matte{};
  bool is_matte = false;

  /// The matte, with the blur, text and annotations that this picture has by now. The picture must have one.
  [[nodiscard]] FrameSpec finished_matte() const {
    FrameSpec made = *matte;
    std::tie(made.blur, made.text, made.marks) = std::tie(blur, text, marks);
    return made;
  }

  [[nodiscard]] TileNeeds tiles() const { return source->tiles(all_of(size)); }
};

}  // namespace mandelreel
