#pragma once
// Edits whose keyframes the director finds. They may search for seconds.

#include "apps/studio/editing/scene_edits.h"
#include "base/control.h"
#include "director/common/waypoint.h"

namespace mandelreel {

/// The way from a view to a small copy, or to a morph, near a point of it. Throws `InputError` if there is none.
std::vector<Waypoint> way_to_landmark(const Scene& scene, const View& view, const Point& near, Landmark landmark,
                                      const Control& control);

/// Makes `view` the keyframe at `time`, and replaces any after it by a dive that stops at the waypoints.
std::string dive_on(const SceneText& scene, double time, const TypedView& view, const std::vector<Waypoint>& waypoints);

/// A dive in the scene's formula that is about as deep and as long as its own.
Scene new_path_for(const Scene& scene, std::uint64_t seed, const Control& control);

/// Replaces the keyframes by the views and times of another scene's.
std::string replace_path(const SceneText& scene, const Scene& path);

}  // namespace mandelreel
