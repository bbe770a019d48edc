#include "colour/paint.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "colour/palette_lookup.h"

namespace mandelreel {
namespace {

/// The blur, as a standard deviation in samples. A sample's own square has 0.29; a little more
/// removes what resampling would still fold back.
constexpr double blur_in_samples = 0.4;
/// How far stripes push a sample along the palette, and how much they darken it.
constexpr double stripe_turns = 0.035;
constexpr float stripe_contrast = 0.3F;

/// A place in the palette, and its change from one sample to the next.
struct Turns {
  double position;
  double change;
};

class Placer {
 public:
  Placer(const Paint& paint, const Samples& samples, double log_spacing)
      : paint_(paint), samples_(samples), log_spacing_(log_spacing) {}

  Turns operator()(Method method, std::size_t i) {
    // The smooth count changes by 1 / (distance × ln 2) a sample, and log2 of the distance by about as much.
    const double distance = samples_.distance[i] + 1e-20F;
    const double change = std::numbers::log2e / distance;
    if (method == Method::distance) {
      return {paint_.offset - (std::log2(distance) + log_spacing_) * paint_.per_halving, change * paint_.per_halving};
    }
    const double count = method == Method::count ? samples_.whole[i] : samples_.count[i];
    Turns turns{count * paint_.per_count + paint_.offset + paint_.anchoring, change * paint_.per_count};
    if (paint_.automatic > 0) {
      if (!(count >= piece_.low && count < piece_.high)) piece_ = paint_.transfer->piece(count);
      turns.position += paint_.automatic * piece_.at(count);
      turns.change += paint_.automatic * piece_.rate * change;
    }
    if (method == Method::stripes) turns.position += stripe_turns * samples_.stripe[i];
    return turns;
  }

 private:
  const Paint& paint_;
  const Samples& samples_;
  double log_spacing_;
  Transfer::Piece piece_;  ///< The last one used, which a neighbour is likely to need too.
};

void set(Colours& colours, std::size_t i, const Linear& colour) {
  colours[0][i] = static_cast<float>(colour.x);
  colours[1][i] = static_cast<float>(colour.y);
  colours[2][i] = static_cast<float>(colour.z);
}

double fraction(double turns) {
  const double rest = turns - static_cast<double>(static_cast<std::int64_t>(std::clamp(turns, -1e18, 1e18)));
  return std::clamp(rest < 0 ? rest + 1 : rest, 0.0, 1.0);
}

void paint_by(Method method, const Paint& paint, const Samples& samples, Placer place, Colours& colours) {
  const PaletteTable& table = *paint.palette;
  Placement placement;
  for (std::size_t i = 0; i < tile_area; ++i) {
    const Turns turns = std::isinf(samples.count[i]) ? Turns{0, 0} : place(method, i);
    if (!paint.band_limit) set(colours, i, table.exact.at(turns.position));
    placement.position[i] =
        static_cast<float>(table.mirrored ? std::clamp(turns.position, 0.0, 1.0) / 2 : fraction(turns.position));
    placement.blur[i] = static_cast<float>(
        std::min(turns.change * blur_in_samples * (table.mirrored ? 0.5 : 1), table.mirrored ? 0.05 : 8.0));
  }
  if (paint.band_limit) look_up(table, placement, colours);
  for (std::size_t i = 0; method == Method::stripes && i < tile_area; ++i) {
    const float stripe = samples.stripe[i] * stripe_contrast;
    const float light = 0.65F + 0.5F * stripe / (0.6F + std::abs(stripe));
    for (auto& channel : colours) channel[i] *= light;
  }
}

}  // namespace

void paint_tile(const Paint& paint, const Samples& samples, double log_spacing, Colours& colours) {
  const Placer place(paint, samples, log_spacing);
  paint_by(paint.method, paint, samples, place, colours);
  if (paint.method_share > 0) {
    Colours next;
    paint_by(paint.next_method, paint, samples, place, next);
    for (std::size_t channel = 0; channel < colours.size(); ++channel) {
      for (std::size_t i = 0; i < tile_area; ++i)
        colours[channel][i] += (next[channel][i] - colours[channel][i]) * static_cast<float>(paint.method_share);
    }
  }
  for (std::size_t i = 0; i < tile_area; ++i) {
    if (std::isinf(samples.count[i])) set(colours, i, paint.interior);
  }
}

}  // namespace mandelreel
