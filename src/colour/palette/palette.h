#pragma once

#include <vector>

#include "colour/palette/rgb.h"

namespace mandelreel {

/// How a palette interpolates from one stop to the next.
enum class Blend { oklab, rgb, step, cosine };
constexpr std::string_view blend_choices = "auto oklab rgb step cosine";

struct Stop {
  double at = 0;  ///< The stop's position in the palette, from 0 to 1.
  Srgb colour;
  double alpha = 1;  ///< From 0 for clear to 1 for opaque.

  friend bool operator==(const Stop&, const Stop&) = default;
};

/// A colour gradient. Positions are in *turns*: one turn is the whole palette.
struct Palette {
  static constexpr std::size_t max_stops = 65536;

  std::vector<Stop> stops;  ///< At least one stop, in order of position.
  /// Whether the stops were given as a plain list or with widths, and not with positions. That leaves a gap after the
  /// last stop, in which the colour returns to the first. A palette that does not repeat is stretched to close that
  /// gap.
  bool spaced = true;
  Blend blend = Blend::oklab;
  bool repeat = true;

  static Palette evenly(const std::vector<Srgb>& colours, Blend blend = Blend::oklab);

  /// The colour at `position`, in turns, with no blur, premultiplied by its alpha.
  [[nodiscard]] Linear at(double position) const;
  /// The alpha at `position`, in turns.
  [[nodiscard]] double alpha_at(double position) const;
  [[nodiscard]] bool is_opaque() const;

  friend bool operator==(const Palette&, const Palette&) = default;
};

}  // namespace mandelreel
