#pragma once

#include "image/picture.h"
#include "numeric/wide.h"

namespace mandelreel {

/// A zoom for `draw_text`: 1.5*, 340* or 2.5*10^28.
std::string zoom_label(const Wide& zoom);

/// Draws the depth counter on a picture of this size, or on the strip of it that is given.
void draw_zoom_overlay(Picture& strip, Size size, const Wide& zoom, double gain);

}  // namespace mandelreel
