#include "colour/material/paint.h"

#include <numbers>

namespace mandelreel {
namespace {

void add_layers(std::span<const Stack::Layer> layers, const Samples& samples, Spacing spacing, Colours& colours) {
  Colours stack = colours;
  encode_colours(stack);
  Colours over;
  for (const auto& [dye, mode, opacity] : layers) {
    dye_tile(dye, samples, spacing, {}, over);
    encode_colours(over);
    blend_colours(mode, static_cast<float>(opacity), over, stack);
  }
  decode_colours(stack);
  Plane<float> outside;
  for (std::size_t i = 0; i < tile_area; ++i) outside[i] = std::isinf(samples.count[i]) ? 0 : 1;
  mix_colours(stack, outside, colours);
}

// The interior is coloured as an exterior would be that had these distances, or its periods' logarithms for counts.
void add_inner(const Stack::Inner& inner, const Samples& samples, Spacing spacing, Colours& colours) {
  if (std::ranges::all_of(samples.period, [](float period) { return period == 0; })) return;
  const bool by_period = inner.method == InteriorMethod::period;
  Samples inside(Channel::distance);
  Plane<float> shares;
  for (std::size_t i = 0; i < tile_area; ++i) {
    const bool known = samples.period[i] > 0;
    inside.count[i] = known ? std::log2(samples.period[i]) : HUGE_VAL;
    inside.distance[i] = known && !by_period ? samples.depth[i] : Samples::far;
    shares[i] = known ? 1 : 0;
  }
  Dye dye = inner.dye;
  dye.method = by_period ? Method::smooth : Method::distance;
  dye.automatic = dye.anchoring = 0;
  // Bulbs differ from their parent by a ratio, at any depth. This keeps small ratios far apart in the palette.
  dye.per_count = (2 - std::numbers::phi) * dye.pace;
  Colours over;
  dye_tile(dye, inside, spacing, {}, over);
  mix_colours(over, shares, colours);
}

void paint_stack(const Stack& stack, const Samples& samples, Spacing spacing, Colours& colours) {
  dye_tile(stack.base, samples, spacing, stack.interior, colours);
  if (!stack.layers.empty()) add_layers(stack.layers, samples, spacing, colours);
  if (stack.inner) add_inner(*stack.inner, samples, spacing, colours);
}

}  // namespace

void paint_tile(const Paint& paint, const Samples& samples, Spacing spacing, Colours& colours) {
  paint_stack(paint, samples, spacing, colours);
  if (!paint.next) return;
  Colours later;
  paint_stack(*paint.next, samples, spacing, later);
  Plane<float> shares;
  shares.fill(static_cast<float>(paint.next_share));
  mix_colours(later, shares, colours);
}

}  // namespace mandelreel
