#include "colour/palette/palette.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mandelreel {

Palette Palette::evenly(const std::vector<Srgb>& colours, Blend blend) {
  Palette palette{.stops = {}, .blend = blend};
  for (const Srgb& colour : colours) {
    palette.stops.push_back({static_cast<double>(palette.stops.size()) / static_cast<double>(colours.size()), colour});
  }
  return palette;
}

Linear Palette::at(double position) const {
  // A whole count that falls on a stop takes that stop's colour, however the division rounded.
  if (blend == Blend::step) position += 1e-9;
  const double span = spaced && blend != Blend::step ? stops.back().at : 1;
  const double at = repeat ? position - std::floor(position) : std::clamp(position, 0.0, 1.0) * span;
  const auto after = std::ranges::upper_bound(stops, at, {}, &Stop::at);
  if (!repeat && after == stops.begin()) return to_linear(stops.front().colour);
  if (!repeat && after == stops.end()) return to_linear(stops.back().colour);
  const Stop from = after == stops.begin() ? Stop{stops.back().at - 1, stops.back().colour} : *(after - 1);
  const Stop to = after == stops.end() ? Stop{stops.front().at + 1, stops.front().colour} : *after;
  const double share = to.at > from.at ? (at - from.at) / (to.at - from.at) : 0;
  if (blend == Blend::step || from.colour == to.colour) return to_linear(from.colour);
  if (blend == Blend::rgb) return to_linear(mix(from.colour, to.colour, share));
  if (blend == Blend::cosine)
    return to_linear(mix(from.colour, to.colour, (1 - std::cos(share * std::numbers::pi)) / 2));
  return to_linear(mix(to_oklab(to_linear(from.colour)), to_oklab(to_linear(to.colour)), share));
}

}  // namespace mandelreel
