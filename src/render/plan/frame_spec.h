#pragma once

#include "render/plan/marks.h"
#include "render/source/image_source.h"

namespace mandelreel {

/// How the picture moves in one frame: about its middle, a point p goes to p × e^spin + shift.
/// Points are in pixels, with y down.
struct Motion {
  Complex spin;
  Complex shift;

  /// How far the fastest corner goes.
  [[nodiscard]] double length(Size size) const {
    return abs(spin) * std::hypot(size.width, size.height) / 2 + abs(shift);
  }
};

/// What is written over a picture.
struct TextOverlay {
  std::string label;
  std::shared_ptr<const Subtitles> captions;
  double seconds = 0;  ///< Into the video, which in a bounce is not the moment's time.
  Rect area;
};

/// Everything that one picture is made from.
struct FrameSpec {
  Moment moment;
  Size size;
  std::shared_ptr<const ImageSource> source;
  Motion blur;      ///< The motion while the shutter is open.
  double gain = 1;  ///< Below 1 during a fade.
  TextOverlay text;
  bool hdr = false;          ///< Whether light may be brighter than white.
  bool wraps = false;        ///< As in `CameraKind`,
  bool drawn_whole = false;  ///< like this.
  /// Not without antialiasing, when a picture is for comparing with other programs', level for level.
  bool dithered = false;
  std::shared_ptr<const Marks> marks{};  ///< Null if no annotation shows.

  [[nodiscard]] TileNeeds tiles() const { return source->tiles(all_of(size)); }
};

}  // namespace mandelreel
