#include "colour/material/material.h"

#include <numbers>

namespace mandelreel {
namespace {

void add_layers(std::span<const LayerStack::Layer> layers, const Samples& samples, Spacing spacing, Colours& colours) {
  Colours stack = colours;
  encode_colours(stack);
  Colours over;
  for (const auto& [colour_map, mode, opacity] : layers) {
    apply_colour_map(colour_map, samples, spacing, {}, over);
    encode_colours(over);
    blend_colours(mode, static_cast<float>(opacity), over, stack);
  }
  decode_colours(stack);
  Plane<float> outside;
  for (std::size_t i = 0; i < tile_area; ++i) outside[i] = std::isinf(samples.count[i]) ? 0 : 1;
  mix_colours(stack, outside, colours);
}

// The interior reuses the exterior's methods: interior distances stand in for distances, or log2 of periods for counts.
void add_interior(const LayerStack::InteriorMap& interior_map, const Samples& samples, Spacing spacing,
                  Colours& colours) {
  if (std::ranges::all_of(samples.period, [](float period) { return period == 0; })) return;
  const bool by_period = interior_map.method == InteriorMethod::period;
  Samples inside(Channel::distance);
  Plane<float> shares;
  for (std::size_t i = 0; i < tile_area; ++i) {
    const bool known = samples.period[i] > 0;
    inside.count[i] = known ? std::log2(samples.period[i]) : HUGE_VAL;
    inside.distance[i] = known && !by_period ? samples.depth[i] : Samples::far;
    shares[i] = known ? 1 : 0;
  }
  ColourMap colour_map = interior_map.colour_map;
  colour_map.method = by_period ? Method::smooth : Method::distance;
  colour_map.automatic = colour_map.phase_shift = 0;
  // A bulb's period is a multiple of its parent's, at any depth. This rate keeps small multiples far apart in the
  // palette.
  colour_map.per_count = (2 - std::numbers::phi) * colour_map.pace;
  Colours over;
  apply_colour_map(colour_map, inside, spacing, {}, over);
  mix_colours(over, shares, colours);
}

void apply_stack(const LayerStack& stack, const Samples& samples, Spacing spacing, Colours& colours) {
  apply_colour_map(stack.base, samples, spacing, stack.interior, colours);
  if (!stack.layers.empty()) add_layers(stack.layers, samples, spacing, colours);
  if (stack.interior_map) add_interior(*stack.interior_map, samples, spacing, colours);
}

}  // namespace

void apply_material(const Material& material, const Samples& samples, Spacing spacing, Colours& colours) {
  apply_stack(material, samples, spacing, colours);
  if (!material.next) return;
  Colours later;
  apply_stack(*material.next, samples, spacing, later);
  Plane<float> shares;
  shares.fill(static_cast<float>(material.next_share));
  mix_colours(later, shares, colours);
}

}  // namespace mandelreel
