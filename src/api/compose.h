#pragma once
// Lets `mandelreel new` compare random seeds, which the public API does not offer. The director is the code that
// composes a scene, and a dive is the zoom path that it finds.

#include "base/control.h"
#include "mandelreel/mandelreel.h"

namespace mandelreel {

/// Whether these settings make the director search for a dive, so that the seed affects the scene.
bool seed_matters(const DiveSettings& settings);

/// The seed that the settings give, or else one derived from their song, or else 1.
std::uint64_t seed_for(const DiveSettings& settings, const Control& control);

}  // namespace mandelreel
