#pragma once

#include "colour/material/colour_map.h"

namespace mandelreel {

/// How a layer's colour combines with that under it, as in CSS. The numbers are stored in fingerprints.
enum class BlendMode { normal, multiply, screen, overlay, soft_light, add, hue, saturation, luminosity };
constexpr std::string_view blend_mode_names = "normal multiply screen overlay soft-light add hue saturation luminosity";

/// `encode_colours` converts linear light to sRGB's encoded values, and `decode_colours` back. Both clamp to [0, 1].
void encode_colours(Colours& colours);
void decode_colours(Colours& colours);

/// Blends `over` onto `under` in place, with an opacity from 0 to 1. Both hold sRGB's encoded values, not linear light.
void blend_colours(BlendMode mode, float opacity, const Colours& over, Colours& under);

}  // namespace mandelreel
