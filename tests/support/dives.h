#pragma once
// The text of the scenes that the director composes.

#include "director/compose/dive.h"
#include "director/compose/loop_shot.h"

namespace mandelreel::testing {

/// A dive straight to a place.
inline std::string dive_scene(const Location& place, const DiveStyle& style = {}) {
  return scene_text(shot_of_dive({"A dive.", place}, style));
}

inline std::string found_dive_scene(const DiveRequest& request) {
  return scene_text(shot_of_dive(found_dive(request, {}, {})));
}

inline std::string route_scene(std::string_view route, const DiveStyle& style = {}) {
  return scene_text(shot_of_dive(route_dive(parse_route(route), std::nullopt, {}, style, {}), style));
}

inline std::string loop_scene(const EndlessZoom& loop, const DiveStyle& style) {
  return scene_text(loop_shot(loop, style, {}));
}

}  // namespace mandelreel::testing
