#pragma once

#include <cmath>
#include <memory>
#include <optional>

#include "base/errors.h"
#include "base/numeric/decimal.h"
#include "colour/material/texture.h"
#include "io/image/picture.h"

namespace mandelreel {

constexpr std::size_t max_annotations = 200;
constexpr int max_orbit_steps = 1000;
/// The places where an inset or an image can lie, in the order of a numeric keypad.
constexpr std::string_view picture_places = "bottom-left bottom bottom-right left centre right top-left top top-right";

/// Something that is drawn over the picture.
struct Annotation {
  enum class Kind { label, dot, orbit, axes, julia_inset, map_inset, image };

  Kind kind{};
  Place place;
  /// The point that is marked. If unset, the keyframes' `pointer`, which by default is the view's centre.
  std::optional<Point> point;
  std::string text;
  int steps = 0;  ///< How many points of an orbit are drawn.
  /// Where an inset or an image lies, from 0 at the left (`re`) or the top (`im`) to 1 at the right or the bottom.
  Complex at;
  std::shared_ptr<const Texture> image;
  /// The annotation shows between these times, in seconds from its shot's start.
  double from = -HUGE_VAL;
  double to = HUGE_VAL;
  Srgb colour;
  double size = 1;  ///< A multiple of the usual size.

  [[nodiscard]] bool is_inset() const { return kind == Kind::julia_inset || kind == Kind::map_inset; }
  /// Whether the annotation is a small picture: an inset or an image.
  [[nodiscard]] bool is_panel() const { return is_inset() || kind == Kind::image; }

  /// The opacity, from 0 to 1, at a time in seconds. The annotation fades in after `from`, and out before `to`.
  [[nodiscard]] double opacity(double time) const {
    constexpr double fade_seconds = 0.3;
    const double share = std::min(time - from, to - time) / std::min(fade_seconds, (to - from) / 2);
    return share >= 1 ? 1 : share <= 0 ? 0 : share * share * (3 - 2 * share);
  }
};

}  // namespace mandelreel
