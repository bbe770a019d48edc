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

namespace {

/// The stops on either side of a position, and the weight of the later, from 0 to 1.
struct StopPair {
  Stop from;
  Stop to;
  double share = 0;
};

StopPair stops_around(const Palette& palette, double position) {
  const auto& [stops, spaced, blend, repeat] = palette;
  // A whole count that falls on a stop takes that stop's colour, however the division rounded.
  if (blend == Blend::step) position += 1e-9;
  const double span = spaced && blend != Blend::step ? stops.back().at : 1;
  const double at = repeat ? position - std::floor(position) : std::clamp(position, 0.0, 1.0) * span;
  const auto after = std::ranges::upper_bound(stops, at, {}, &Stop::at);
  if (!repeat && after == stops.begin()) return {stops.front(), stops.front()};
  if (!repeat && after == stops.end()) return {stops.back(), stops.back()};
  Stop from = after == stops.begin() ? stops.back() : *(after - 1);
  Stop to = after == stops.end() ? stops.front() : *after;
  if (after == stops.begin()) from.at -= 1;
  if (after == stops.end()) to.at += 1;
  if (blend == Blend::step) return {from, from};
  const double share = to.at > from.at ? (at - from.at) / (to.at - from.at) : 0;
  return {from, to, blend == Blend::cosine ? (1 - std::cos(share * std::numbers::pi)) / 2 : share};
}

}  // namespace

Linear Palette::at(double position) const {
  const auto [from, to, share] = stops_around(*this, position);
  const double alpha = std::lerp(from.alpha, to.alpha, share);
  if (from.colour == to.colour || alpha == 0) return to_linear(from.colour) * alpha;
  // A stop counts by its alpha, as in CSS, so that a clear one does not tint its neighbours.
  const double weight = share * to.alpha / alpha;
  if (blend != Blend::oklab) return to_linear(mix(from.colour, to.colour, weight)) * alpha;
  return to_linear(mix(to_oklab(to_linear(from.colour)), to_oklab(to_linear(to.colour)), weight)) * alpha;
}

double Palette::alpha_at(double position) const {
  const auto [from, to, share] = stops_around(*this, position);
  return std::lerp(from.alpha, to.alpha, share);
}

bool Palette::is_opaque() const {
  return std::ranges::all_of(stops, [](const Stop& stop) { return stop.alpha == 1; });
}

}  // namespace mandelreel
