#pragma once
// What the command needs of the director beyond the public API, to compare seeds.

#include "base/control.h"
#include "mandelreel/mandelreel.h"

namespace mandelreel {

/// Whether the director searches for the dive, so that the seed affects it.
bool seed_matters(const DiveSettings& settings);

/// The seed that the settings give, or else the song's, or else 1.
std::uint64_t seed_for(const DiveSettings& settings, const Control& control);

}  // namespace mandelreel
