#include "colour/material/material.h"

#include <numbers>

namespace mandelreel {
namespace {

/// Finds the alpha that a colour map gives each sample outside the set, and divides its premultiplied colours by that.
void unpremultiply(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Colours& colours,
                   Plane<float>& alphas) {
  Colours clearness;
  apply_colour_map(colour_map.clearness(), samples, spacing, {}, clearness);
  for (std::size_t i = 0; i < tile_area; ++i) alphas[i] = std::clamp(1 - clearness[0][i], 0.0F, 1.0F);
  for (Plane<float>& channel : colours) {
    for (std::size_t i = 0; i < tile_area; ++i) channel[i] /= std::max(alphas[i], 1e-4F);
  }
}

// The base's alpha clips the layers, and a layer's own alpha multiplies its opacity.
void add_layers(const LayerStack& layered, const Samples& samples, Spacing spacing, Colours& colours) {
  Colours stack = colours;
  Plane<float> base_alphas;
  const bool opaque = !layered.base.palette->clearness;
  if (!opaque) unpremultiply(layered.base, samples, spacing, stack, base_alphas);
  encode_colours(stack);
  Colours over;
  for (const auto& [colour_map, mode, opacity] : layered.layers) {
    apply_colour_map(colour_map, samples, spacing, {}, over);
    if (!colour_map.palette->clearness) {
      encode_colours(over);
      blend_colours(mode, static_cast<float>(opacity), over, stack);
      continue;
    }
    Plane<float> alphas;
    unpremultiply(colour_map, samples, spacing, over, alphas);
    encode_colours(over);
    const auto blended = std::make_unique<Colours>(stack);
    blend_colours(mode, static_cast<float>(opacity), over, *blended);
    mix_colours(*blended, alphas, stack);
  }
  decode_colours(stack);
  for (std::size_t i = 0; !opaque && i < 3 * tile_area; ++i)
    stack[i / tile_area][i % tile_area] *= base_alphas[i % tile_area];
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

// To an expression for the interior, the samples inside the set are the ones outside.
void add_written_interior(const ColourMap& colour_map, const Samples& samples, Spacing spacing, Colours& colours) {
  if (std::ranges::none_of(samples.count, [](double count) { return std::isinf(count); })) return;
  Samples inside(written_interior_channels);
  for_each_plane(inside.channels,
                 [&](const auto& plane) { std::ranges::copy(samples.*plane.member, (inside.*plane.member).begin()); });
  Plane<float> shares;
  for (std::size_t i = 0; i < tile_area; ++i) {
    shares[i] = std::isinf(samples.count[i]) ? 1 : 0;
    inside.count[i] = std::isinf(samples.count[i]) ? 0 : HUGE_VAL;
  }
  Colours over;
  apply_colour_map(colour_map, inside, spacing, {}, over);
  mix_colours(over, shares, colours);
}

void apply_stack(const LayerStack& stack, const Samples& samples, Spacing spacing, Colours& colours) {
  apply_colour_map(stack.base, samples, spacing, stack.interior, colours);
  if (!stack.layers.empty()) add_layers(stack, samples, spacing, colours);
  if (!stack.interior_map) return;
  stack.interior_map->method == InteriorMethod::written
      ? add_written_interior(stack.interior_map->colour_map, samples, spacing, colours)
      : add_interior(*stack.interior_map, samples, spacing, colours);
}

}  // namespace

LayerStack LayerStack::clearness() const {
  LayerStack made{base.clearness(), Linear{1, 1, 1} * (1 - interior_alpha), {}, interior_map};
  if (made.interior_map) made.interior_map->colour_map = made.interior_map->colour_map.clearness();
  return made;
}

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
