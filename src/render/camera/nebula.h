#pragma once

#include "fractal/buddhabrot/density.h"
#include "render/camera/light.h"
#include "render/plan/shot.h"

namespace mandelreel {

/// The Buddhabrot's densities as light. The exposure follows soft averages of the picture, so it changes as smoothly
/// as the view does.
Light develop(const Shot& shot, std::shared_ptr<const Density> density);

}  // namespace mandelreel
