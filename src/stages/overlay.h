#pragma once

#include "stages/stages.h"

namespace mandelreel {

/// A zoom for `draw_text`: 1.5*, 340* or 2.5*10^28.
std::string zoom_label(const Wide& zoom);

/// Draws the depth counter.
Stage overlay_stage();

}  // namespace mandelreel
