#pragma once

#include "buddhabrot/density.h"
#include "plan/shot.h"
#include "projection/light.h"

namespace mandelreel {

/// The Buddhabrot's densities as light. The exposure follows soft averages of the picture, so it changes as smoothly
/// as the view does.
Light develop(const Shot& shot, std::shared_ptr<const Density> density);

}  // namespace mandelreel
