#include "colour/paint.h"

#include <cmath>

#include "colour/placement.h"

namespace mandelreel {
namespace {

constexpr float stripe_light = 0.75F;
constexpr float stripe_contrast = 0.35F;

void set(Colours& colours, std::size_t i, const Linear& colour) {
  colours[0][i] = static_cast<float>(colour.x);
  colours[1][i] = static_cast<float>(colour.y);
  colours[2][i] = static_cast<float>(colour.z);
}

void paint_by(Method method, const Paint& paint, const Samples& samples, double log_spacing, Colours& colours) {
  Placement placement;
  place(paint, method, samples, log_spacing, placement);
  if (paint.band_limit) {
    look_up(*paint.palette, placement, samples, colours);
  } else {
    for (std::size_t i = 0; i < tile_area; ++i) set(colours, i, paint.palette->exact.at(placement.turns[i]));
  }
  for (std::size_t i = 0; method == Method::stripes && i < tile_area; ++i) {
    // A wave, because deep in a spiral every sample's average is far off 0 in the same direction.
    const float light = stripe_light + stripe_contrast * std::sin(samples.stripe[i]);
    for (auto& channel : colours) channel[i] *= light;
  }
}

}  // namespace

void paint_tile(const Paint& paint, const Samples& samples, double log_spacing, Colours& colours) {
  paint_by(paint.method, paint, samples, log_spacing, colours);
  if (paint.method_share > 0) {
    Colours next;
    paint_by(paint.next_method, paint, samples, log_spacing, next);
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
