#pragma once

#include "colour/material/colour_map.h"

namespace mandelreel {

/// How a layer's colour combines with that under it, as in CSS. The enumerators' values must not change: they enter the
/// hashes by which a saved render is matched to its scene.
enum class BlendMode { normal, multiply, screen, overlay, soft_light, add, hue, saturation, luminosity };
constexpr std::string_view blend_mode_names = "normal multiply screen overlay soft-light add hue saturation luminosity";

/// Converts linear light to sRGB's encoded values, clamped to [0, 1].
void encode_colours(Colours& colours);
/// Converts sRGB's encoded values to linear light, clamped to [0, 1].
void decode_colours(Colours& colours);

/// Blends `over` onto `under` in place, with an opacity from 0 to 1. Both hold sRGB's encoded values, not linear light.
void blend_colours(BlendMode mode, float opacity, const Colours& over, Colours& under);

}  // namespace mandelreel
