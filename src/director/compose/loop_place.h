#pragma once

#include "director/dive/endless_zoom.h"

namespace mandelreel {

/// Finds a loop about a spiral in one of the set's valleys. Equal seeds give equal loops.
EndlessZoom seeded_endless_zoom(std::uint64_t seed, Cancel cancel);

}  // namespace mandelreel
