#pragma once
// The studio's edits that give a scene a dive: a generated zoom that stops at views called waypoints. The searches may
// take seconds.

#include "base/control.h"
#include "director/timing/dive_keyframes.h"
#include "scene/edit/scene_edits.h"

namespace mandelreel {

/// The waypoints from a view to a minibrot, or to a morph (a doubled embedded Julia set), close to the point `near`.
/// Throws `InputError` if there is none.
std::vector<Waypoint> way_to_landmark(const Shot& scene, const View& view, const Point& near, Landmark landmark,
                                      const Control& control);

/// Returns the scene's text with `view` as the keyframe at `time`, in seconds from the shot's start, and any later
/// keyframes replaced by a dive that stops at the waypoints.
std::string dive_on(const SceneText& scene, double time, const TypedView& view, const std::vector<Waypoint>& waypoints);

/// Returns the scene's text with the keyframes after `start` replaced by a dive's, whose first stands for that one.
/// Comments between the old keyframes stay, but for the director's own titles.
std::string with_dive_after(const SceneText& scene, std::size_t start, const std::vector<DiveKeyframe>& dive);

/// A new dive in the scene's formula, about as deep and as long as the scene's present path.
Shot new_path_for(const Shot& scene, std::uint64_t seed, const Control& control);

/// Replaces the keyframes by the views and times of another scene's.
std::string replace_path(const SceneText& scene, Shot path);

}  // namespace mandelreel
