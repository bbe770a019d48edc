#pragma once
// The commented scenes that `new` writes.

#include "explore/endless_zoom.h"
#include "imports/location.h"
#include "scene/looks.h"

namespace mandelreel {

std::string starter_scene(const Look* look = nullptr);

/// A dive from the whole set to a place. Without a duration it goes at a watchable pace. A look replaces the place's
/// colours. With `unskews` the stretch is automatic to the end, and the picture turns on the way down.
std::string dive_scene(const Location& place, std::string_view title, std::optional<double> duration,
                       const Look* look = nullptr, bool unskews = false);

std::string loop_scene(const EndlessZoom& loop, std::optional<double> duration);

}  // namespace mandelreel
