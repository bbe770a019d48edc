#pragma once

#include <vector>

#include "colour/palette/rgb.h"

namespace mandelreel {

/// How a palette gets from one stop to the next.
enum class Blend { oklab, rgb, step, cosine };
constexpr std::string_view blend_choices = "auto oklab rgb step cosine";

struct Stop {
  double at = 0;  ///< 0 to 1.
  Srgb colour;

  friend bool operator==(const Stop&, const Stop&) = default;
};

struct Palette {
  static constexpr std::size_t max_stops = 65536;

  std::vector<Stop> stops;  ///< At least one, in order.
  /// The stops were given by order or width, with a gap after the last for the way back to the
  /// first. A palette that does not repeat closes that gap.
  bool spaced = true;
  Blend blend = Blend::oklab;
  bool repeat = true;

  static Palette evenly(const std::vector<Srgb>& colours, Blend blend = Blend::oklab);

  /// The exact colour `position` turns along.
  [[nodiscard]] Linear at(double position) const;

  friend bool operator==(const Palette&, const Palette&) = default;
};

}  // namespace mandelreel
