#pragma once
// The commented scenes that `new` writes.

#include "explore/endless_zoom.h"
#include "imports/location.h"

namespace mandelreel {

std::string starter_scene();

/// A dive from the whole set to a place. Without a duration it goes at a watchable pace.
std::string dive_scene(const Location& place, std::string_view title, std::optional<double> duration);

std::string loop_scene(const EndlessZoom& loop, std::optional<double> duration);

}  // namespace mandelreel
