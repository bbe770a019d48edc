#pragma once

#include "director/revise/revision.h"

namespace mandelreel {

/// The part of `revised` that changes times and landmarks, in a scene of one shot. A film with a song keeps its length,
/// so another speed gives it another depth.
std::string with_new_course(const SceneText& scene, const Revision& revision, const Control& control);

}  // namespace mandelreel
