#include "colour/palette/palette_table.h"

#include <numeric>

#include "base/numeric/complex.h"

namespace mandelreel {
namespace {

Complex chroma(const Oklab& colour) { return {colour.y, colour.z}; }

/// Blurs a cyclic array by a Gaussian of `sigma` entries, and keeps every `stride`th entry.
std::vector<Linear> blurred(const std::vector<Linear>& ring, double sigma, std::size_t stride) {
  constexpr std::size_t reach = 4;
  std::array<double, 2 * reach + 1> weights{};
  for (std::size_t i = 0; i < weights.size(); ++i)
    weights[i] = std::exp(-std::pow((static_cast<double>(i) - reach) / sigma, 2) / 2);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<Linear> result(ring.size() / stride);
  for (std::size_t i = 0; i < result.size(); ++i) {
    for (std::size_t j = 0; j < weights.size(); ++j)
      result[i] = result[i] + ring[(i * stride + j - reach) & (ring.size() - 1)] * (weights[j] / total);
  }
  return result;
}

}  // namespace

PaletteFade::PaletteFade(Palette from, Palette to, double share)
    : from_(std::move(from)), to_(std::move(to)), share_(share), opaque_(from_.is_opaque() && to_.is_opaque()) {
  double turning = 0;
  for (int i = 0; share > 0 && i < 64; ++i) {
    turning += (chroma(to_oklab(to_.at(i / 64.0))) * conj(chroma(to_oklab(from_.at(i / 64.0))))).im;
  }
  way_round_ = turning < 0 ? -1 : 1;
}

PaletteFade PaletteFade::clearness() const {
  PaletteFade greys = *this;
  greys.opaque_ = greys.gives_clearness_ = true;
  return greys;
}

// A straight line between opposite hues passes through grey. The fade curves round grey instead, and then restores the
// chroma of its two ends.
Linear PaletteFade::at(double position) const {
  if (gives_clearness_)
    return Linear{1, 1, 1} * (1 - std::lerp(from_.alpha_at(position), to_.alpha_at(position), share_));
  if (share_ <= 0 || share_ >= 1) return (share_ <= 0 ? from_ : to_).at(position);
  if (!opaque_) return mix(from_.at(position), to_.at(position), share_);
  const Oklab from = to_oklab(from_.at(position));
  const Oklab to = to_oklab(to_.at(position));
  const Complex a = chroma(from);
  const Complex b = chroma(to);
  const double opposed = std::max(0.0, -(a * conj(b)).re / (abs(a) * abs(b) + 1e-4));
  const Oklab straight = mix(from, to, share_);
  const Complex bowed = chroma(straight) + (a - b) * Complex{0, way_round_ * opposed * 2 * share_ * (1 - share_)};
  const Complex vivid = bowed * std::min(2.0, std::lerp(abs(a), abs(b), share_) / (abs(bowed) + 1e-9));
  return to_linear(Oklab{straight.x, vivid.re, vivid.im});
}

PaletteTable::PaletteTable(const PaletteFade& palette) : mirrored(!palette.repeat()) {
  std::vector<Linear> ring(finest);
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const double position = static_cast<double>(i) / finest;
    ring[i] = palette.at(mirrored ? 1 - std::abs(1 - 2 * position) : position);
  }
  for (int level = 0; level < levels; ++level) {
    if (level > 0) {
      // Add the blur that takes the previous level's σ to this level's, measured in the previous level's entries.
      const double last_sigma = std::exp2((level - 1) % levels_per_octave / double{levels_per_octave});
      ring = blurred(ring, last_sigma * std::sqrt(std::exp2(2.0 / levels_per_octave) - 1),
                     level % levels_per_octave == 0 ? 2 : 1);
    }
    for (std::size_t i = 0; i <= ring.size(); ++i) {
      const Linear& colour = ring[i % ring.size()];
      channels[0].push_back(static_cast<float>(colour.x));
      channels[1].push_back(static_cast<float>(colour.y));
      channels[2].push_back(static_cast<float>(colour.z));
    }
  }
}

}  // namespace mandelreel
