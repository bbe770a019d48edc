#pragma once

#include "director/dive/autopilot.h"

namespace mandelreel {

/// The end of a dive in a written formula, whose small copies are not known. It keeps to places with both detail and
/// open ground. Throws `InputError` if there is no edge to follow.
View find_written_dive(const DiveRequest& request, const Control& control);

}  // namespace mandelreel
