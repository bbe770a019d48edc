#pragma once

#include "colour/material/colour_map.h"

namespace mandelreel {

/// How a layer's colour combines with that under it, as in CSS. The numbers are stored in fingerprints.
enum class BlendMode { normal, multiply, screen, overlay, soft_light, add, hue, saturation, luminosity };
constexpr std::string_view blend_mode_names = "normal multiply screen overlay soft-light add hue saturation luminosity";

/// From linear light to sRGB's values, from 0 to 1, and back.
void encode_colours(Colours& colours);
void decode_colours(Colours& colours);

/// Both are encoded.
void blend_colours(BlendMode mode, float opacity, const Colours& over, Colours& under);

}  // namespace mandelreel
