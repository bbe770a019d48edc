#pragma once

#include "fractal/buddhabrot/density.h"
#include "render/image/linear_image.h"
#include "render/plan/frame_spec.h"

namespace mandelreel {

/// The Buddhabrot's densities as light. The exposure follows soft averages of the picture, so it changes as smoothly
/// as the view does.
LinearImage tone_map(const FrameSpec& spec, std::shared_ptr<const Density> density);

}  // namespace mandelreel
